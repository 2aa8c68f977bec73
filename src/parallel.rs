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

/// Applies `work` to each item and hands the results in order to `take`, on the calling thread, while
/// the next ones are under way. Only a few results exist at a time. Stops at the first error.
pub(crate) fn stream<T: Send, R: Send, E>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Send + Sync,
    take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let mut items = items.into_iter().fuse().peekable();
    let first = items.next();
    #[cfg(feature = "threads")]
    if items.peek().is_some() && threads() > 1 {
        let (mut items, mut take, mut ready) = (first.into_iter().chain(items), take, Vec::new());
        loop {
            let wave: Vec<T> = items.by_ref().take(8 * threads()).collect();
            if wave.is_empty() {
                return ready.into_iter().try_for_each(take);
            }
            let finished = std::mem::take(&mut ready);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| ready = map(wave, &work));
                finished.into_iter().try_for_each(&mut take)
            })?;
        }
    }
    first.into_iter().chain(items.by_ref()).map(work).try_for_each(take)
}
