//! Runs a function over a stream on several threads, in order and in bounded memory.

use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

/// A stream that can tell when its next item is not there yet.
pub(super) trait Stream: Iterator + Send {
    fn may_block(&self) -> bool {
        false
    }
}

impl Stream for crate::syntax::encoding::Lines {
    fn may_block(&self) -> bool {
        self.may_block()
    }
}

impl<T: Send> Stream for std::vec::IntoIter<T> {}

/// Quick items travel in parcels, so that threads seldom meet. Slow ones travel alone.
const LARGEST_PARCEL: usize = 256;
const QUICK: Duration = Duration::from_millis(4);
const PARCELS_AHEAD: usize = 16;

/// Hands each parcel of results to `deliver`, in input order, until that fails.
pub(super) fn map_in_order<S: Stream, T: Send, E>(
    stream: S,
    jobs: usize,
    work: impl Fn(S::Item) -> T + Sync,
    mut deliver: impl FnMut(Vec<T>) -> Result<(), E>,
) -> Result<(), E> {
    let (announce, announced) = mpsc::sync_channel::<mpsc::Receiver<Vec<T>>>(jobs * PARCELS_AHEAD);
    let intake = Mutex::new((stream, Some(announce)));
    let take = |size: usize| {
        let (stream, announce) = &mut *intake.lock().ok()?;
        let mut items = Vec::new();
        while announce.is_some() && items.len() < size && (items.is_empty() || !stream.may_block()) {
            match stream.next() {
                Some(item) => items.push(item),
                None => break,
            }
        }
        let (send, receive) = mpsc::sync_channel(1);
        if items.is_empty() || announce.as_ref()?.send(receive).is_err() {
            *announce = None;
            return None;
        }
        Some((items, send))
    };
    std::thread::scope(|scope| {
        for _ in 0..jobs.max(1) {
            scope.spawn(|| {
                let mut size = 1;
                while let Some((items, send)) = take(size) {
                    let start = Instant::now();
                    if send.send(items.into_iter().map(&work).collect()).is_err() {
                        return;
                    }
                    size = if start.elapsed() < QUICK { 2 * size } else { size / 2 }.clamp(1, LARGEST_PARCEL);
                }
            });
        }
        announced.into_iter().filter_map(|parcel| parcel.recv().ok()).try_for_each(&mut deliver)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_a_failed_delivery_stops_the_work() {
        let numbers = || (0..5000).collect::<Vec<u32>>().into_iter();
        let mut seen = Vec::new();
        map_in_order(
            numbers(),
            4,
            |n| 2 * n,
            |parcel| {
                seen.extend(parcel);
                Ok::<_, ()>(())
            },
        )
        .unwrap();
        assert_eq!(seen, (0..5000).map(|n| 2 * n).collect::<Vec<_>>());
        assert_eq!(map_in_order(numbers(), 4, |n| n, |_| Err("closed")), Err("closed"));
    }
}
