//! Work spread over the current rayon pool, or done in turn without the `threads` feature.
//!
//! No result may depend on the number of threads, so callers cut their work into pieces by its size alone.

#[cfg(feature = "threads")]
use rayon::prelude::*;

/// How many pieces of work can run at once.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "threads")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "threads"))]
    1
}

/// Applies `work` to each item and returns the results in order.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    let items: Vec<T> = items.into_iter().collect();
    #[cfg(feature = "threads")]
    if items.len() > 1 && threads() > 1 {
        return items.into_par_iter().with_max_len(1).map(work).collect();
    }
    items.into_iter().map(work).collect()
}

/// Runs both, perhaps at once.
pub(crate) fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    #[cfg(feature = "threads")]
    if threads() > 1 {
        return rayon::join(a, b);
    }
    (a(), b())
}

/// [`stream_by`] for items that are small.
pub(crate) fn stream<T: Send, R: Send, E>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
    take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    stream_by(16, items, work, take)
}

/// Applies `work` to each item and hands the results in order to `take`, on the calling thread, while
/// the next ones are under way: at most `ahead` for each thread. Stops at the first error.
pub(crate) fn stream_by<T: Send, R: Send, E>(
    #[cfg_attr(not(feature = "threads"), expect(unused_variables))] ahead: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
    take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let mut items = items.into_iter().fuse().peekable();
    let first = items.next();
    let is_shared = items.peek().is_some() && threads() > 1;
    let items = first.into_iter().chain(items);
    if is_shared {
        #[cfg(feature = "threads")]
        return pipeline(ahead * threads(), items, &work, take);
    }
    items.map(work).try_for_each(take)
}

#[cfg(feature = "threads")]
fn pipeline<T: Send, R: Send, E>(
    window: usize,
    mut items: impl Iterator<Item = T>,
    work: &(impl Fn(T) -> R + Sync),
    mut take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    rayon::in_place_scope_fifo(|scope| {
        let mut under_way = std::collections::VecDeque::new();
        loop {
            for item in items.by_ref().take(window - under_way.len()) {
                let (sender, receiver) = std::sync::mpsc::sync_channel(1);
                // Nobody listens after an error.
                scope.spawn_fifo(move |_| drop(sender.send(work(item))));
                under_way.push_back(receiver);
            }
            let Some(next) = under_way.pop_front() else { return Ok(()) };
            // This thread helps while it waits, and sleeps only once others have begun all that there is.
            let result = loop {
                match next.try_recv() {
                    Ok(result) => break Ok(result),
                    Err(_) if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
                    Err(_) => break next.recv(),
                }
            };
            // There is no result if the work has panicked, and the scope passes that on.
            let Ok(result) = result else { return Ok(()) };
            take(result)?;
        }
    })
}

#[cfg(all(test, feature = "threads"))]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;

    #[test]
    fn a_stream_keeps_its_order_and_its_window_and_stops_at_an_error() {
        rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| {
            let (begun, mut taken) = (AtomicUsize::new(0), 0);
            let work = |item: usize| {
                begun.fetch_add(1, Relaxed);
                let mut sum = 0;
                stream(
                    0..item,
                    |part| part,
                    |part| {
                        sum += part;
                        Ok::<_, ()>(())
                    },
                )
                .map(|()| (item, sum))
            };
            let outcome = stream_by(2, 0..100, work, |result| {
                assert_eq!(result, Ok((taken, (0..taken).sum())));
                assert!(begun.load(Relaxed) <= taken + 6);
                taken += 1;
                if taken == 50 { Err("enough") } else { Ok(()) }
            });
            assert_eq!((outcome, taken), (Err("enough"), 50));
        });
    }
}
