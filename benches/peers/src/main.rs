//! Benchmarks of meshz beside other crates, on one thread unless a column says otherwise.

mod readers;
mod simplify;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: meshz-peers readers|simplify FILE...";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    match arguments.split_first() {
        Some((name, files)) if name == "readers" && !files.is_empty() => readers::run(files),
        Some((name, files)) if name == "simplify" && !files.is_empty() => simplify::run(files),
        _ => Err(USAGE.into()),
    }
}

/// The result of `work`, and its least seconds in five runs, or in as many as fit into a second.
fn timed<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let (first, mut least) = (Instant::now(), f64::INFINITY);
    for run in 1.. {
        let start = Instant::now();
        let result = black_box(work());
        least = least.min(start.elapsed().as_secs_f64());
        if run == 5 || first.elapsed().as_secs() >= 1 {
            return (result, least);
        }
    }
    unreachable!()
}
