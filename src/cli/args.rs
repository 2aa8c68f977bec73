//! Arguments that several subcommands share, and parsers of values.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use meshz::{DecompressOptions, Distance, Format};

/// The options that every subcommand takes.
#[derive(Args)]
#[command(next_help_heading = "Common options", next_display_order = 1000)]
pub struct Settings {
    /// Threads to work with; 0 is one for each core. The output is the same with any number
    #[arg(long, global = true, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=1024))]
    pub threads: u16,

    /// Print no summaries and no progress bars, only results, warnings and errors
    #[arg(short, long, global = true)]
    pub quiet: bool,

    /// Refuse a .meshz or a gzip file whose contents need more than this many bytes; K, M, G or T may follow
    ///
    /// Where decompress writes a mesh chunk by chunk, the limit is for one chunk. Working memory comes on top.
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    #[arg(default_value = "4G")]
    pub memory_limit: u64,
}

impl Settings {
    pub fn decompress_options(&self) -> DecompressOptions {
        let mut options = DecompressOptions::default();
        options.memory_limit = self.memory_limit;
        options
    }
}

/// How a mesh is written. The default follows the output's extension, then the mesh's origin.
#[derive(Args, Default)]
pub struct FormatArgs {
    /// The output format [default: the extension of -o, else the mesh's original format]
    #[arg(long, ignore_case = true, value_parser = one_of(Format::ALL, Format::name))]
    pub format: Option<Format>,

    /// Write text
    #[arg(long, conflicts_with = "binary")]
    pub ascii: bool,

    /// Write binary, which PLY and STL allow
    #[arg(long)]
    pub binary: bool,

    /// Split polygons into triangles
    #[arg(long)]
    pub triangulate: bool,

    /// Give each vertex one normal, texture coordinate and colour, by copying those on seams
    #[arg(long)]
    pub split_vertices: bool,

    /// Round doubles to single precision, and the colours of a PLY to bytes
    #[arg(long)]
    pub float: bool,
}

/// Parses one of `all` by its name.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(move |text| {
        all.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&text)).ok_or("unknown name")
    })
}

/// Parses a positive length in model units, or a share of the box diagonal such as `0.1%`.
pub fn distance(text: &str) -> Result<Distance, &'static str> {
    let percent = text.strip_suffix('%');
    let number = percent
        .unwrap_or(text)
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|&number| number > 0.0 && number.is_finite());
    let number = number
        .ok_or("expected a length above zero, such as 0.001, or a share of the diagonal, such as 0.1%")?;
    Ok(if percent.is_some() { Distance::Share(number / 100.0) } else { Distance::Units(number) })
}

/// Like [`distance`], but zero is allowed.
pub fn width(text: &str) -> Result<Distance, &'static str> {
    let is_zero = text.trim_end_matches('%').parse() == Ok(0.0);
    if is_zero { Ok(Distance::Units(0.0)) } else { distance(text) }
}

/// Parses a number of bytes. `K`, `KB` and `KiB` all stand for 1024, and so on.
fn size(text: &str) -> Result<u64, &'static str> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let power = match text[number.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    let number = number.trim().parse::<f64>().ok().filter(|&number| number >= 0.0);
    let (number, power) = number.zip(power).ok_or("expected a size such as 500M or 16G")?;
    Ok((number * (1u64 << (10 * power)) as f64) as u64)
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::cli::Cli;

    #[test]
    fn sizes_take_units() {
        assert_eq!(["100", "2k", "1.5 GiB", "3MB"].map(size), [100, 2048, 3 << 29, 3 << 20].map(Ok));
        assert!(["", "G", "-1", "4X", "nan", "inf", "1,5G"].iter().all(|text| size(text).is_err()));
    }

    #[test]
    fn distances_are_positive_lengths_or_shares() {
        assert_eq!(["1e-3", "50%"].map(distance), [Distance::Units(0.001), Distance::Share(0.5)].map(Ok));
        assert!(["", "%", "0", "-1", "nan", "inf", "0,1", "1mm"].iter().all(|text| distance(text).is_err()));
    }

    #[test]
    fn the_memory_limit_is_the_librarys() {
        let settings = Cli::parse_from(["meshz", "inspect", "-"]).settings;
        assert_eq!(settings.memory_limit, DecompressOptions::default().memory_limit);
    }
}
