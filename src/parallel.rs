//! Work spread over the current rayon pool, or done in turn without the `threads` feature.
//!
//! No result may depend on the number of threads, so callers cut their work into pieces by its size alone.
//!
//! The generic functions hand rayon their work behind `dyn`. A copy of its machinery for each caller would be a
//! quarter of all that the compiler has to build.

use std::sync::Mutex;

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
    let slots: Vec<Mutex<(Option<T>, Option<R>)>> =
        items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    for_each(slots.len(), &|place| {
        let mut slot = slots[place].lock().expect("each slot is locked once");
        slot.1 = slot.0.take().map(&work);
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.push(slot.into_inner().ok().and_then(|slot| slot.1).expect("all work is done"));
    }
    results
}

fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    #[cfg(feature = "threads")]
    if count > 1 && threads() > 1 {
        use rayon::prelude::*;
        return (0..count).into_par_iter().with_max_len(1).for_each(work);
    }
    (0..count).for_each(work);
}

/// Runs both, perhaps at once.
pub(crate) fn join<A: Send, B: Send>(a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    let (mut a, mut b, mut first, mut second) = (Some(a), Some(b), None, None);
    both(&mut || first = a.take().map(|a| a()), &mut || second = b.take().map(|b| b()));
    first.zip(second).expect("both have run")
}

fn both(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    #[cfg(feature = "threads")]
    if threads() > 1 {
        rayon::join(a, b);
        return;
    }
    a();
    b();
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
    mut take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let mut items = items.into_iter().fuse().peekable();
    let first = items.next();
    let is_shared = items.peek().is_some() && threads() > 1;
    let (mut items, work): (_, &(dyn Fn(T) -> R + Sync)) = (first.into_iter().chain(items), &work);
    if is_shared {
        #[cfg(feature = "threads")]
        {
            // The results wait in a ring, which the window keeps from overflowing.
            let ring: Vec<Mutex<Option<R>>> = (0..ahead * threads()).map(|_| Mutex::new(None)).collect();
            let slot =
                |number: usize| ring[number % ring.len()].lock().expect("no work is done under this lock");
            let mut outcome = Ok(());
            let mut next_job = |number: usize| -> Option<Task> {
                let item = items.next()?;
                Some(Box::new(move || {
                    let result = work(item);
                    *slot(number) = Some(result);
                }))
            };
            pipeline(ring.len(), &mut next_job, &mut |number| {
                let result = slot(number).take();
                outcome = take(result.expect("the job is done"));
                outcome.is_ok()
            });
            return outcome;
        }
    }
    items.try_for_each(|item| take(work(item)))
}

#[cfg(feature = "threads")]
type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Keeps `window` numbered jobs under way, and tells `finish` of each in order, for as long as it returns true.
#[cfg(feature = "threads")]
fn pipeline<'a>(
    window: usize,
    next_job: &mut dyn FnMut(usize) -> Option<Task<'a>>,
    finish: &mut dyn FnMut(usize) -> bool,
) {
    rayon::in_place_scope_fifo(|scope| {
        let mut under_way = std::collections::VecDeque::new();
        for number in 0.. {
            while under_way.len() < window
                && let Some(job) = next_job(number + under_way.len())
            {
                let (sender, receiver) = std::sync::mpsc::sync_channel(1);
                scope.spawn_fifo(move |_| {
                    job();
                    // Nobody listens after an error.
                    let _ = sender.send(());
                });
                under_way.push_back(receiver);
            }
            let Some(next) = under_way.pop_front() else { return };
            // This thread helps while it waits, and sleeps only once others have begun all that there is.
            let done = loop {
                match next.try_recv() {
                    Ok(()) => break Ok(()),
                    Err(_) if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
                    Err(_) => break next.recv(),
                }
            };
            // There is no word if the job has panicked, and the scope passes that on.
            if done.is_err() || !finish(number) {
                return;
            }
        }
    });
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
