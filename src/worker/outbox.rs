use std::cell::RefCell;
use std::time::Duration;

use baudwerk::engine::Event;
use baudwerk::job::{MonitorReport, Report};
use wasm_bindgen::UnwrapThrowExt;
use wasm_bindgen_futures::spawn_local;

use super::messages::{Notice, pack};
use super::{clock, scope};

/// Fast enough for the eye, and slow enough to leave the page idle between batches.
const BATCH_TIME: Duration = Duration::from_millis(50);
/// Nobody can follow a busy line, and each drawing of it takes the processor from the port.
const BUSY_BATCH_TIME: Duration = Duration::from_millis(150);
/// A batch of this weight comes from a busy line.
const BUSY: usize = 12;
/// A heavier one would hold the page up, so this goes at once.
const FULL: usize = 600;

#[derive(Default)]
struct Batch {
    number: u64,
    notices: Vec<Notice>,
    weight: usize,
    is_after_busy_one: bool,
}

thread_local! {
    static BATCH: RefCell<Batch> = RefCell::default();
}

/// Sends a notice to the page with the next batch.
pub fn post(notice: Notice) {
    BATCH.with_borrow_mut(|batch| {
        if batch.notices.is_empty() {
            let time = if batch.is_after_busy_one { BUSY_BATCH_TIME } else { BATCH_TIME };
            spawn_local(send_after(time, batch.number));
        }
        batch.weight += weight_of(&notice);
        batch.notices.push(notice);
        if batch.weight >= FULL {
            batch.send();
        }
    });
}

async fn send_after(time: Duration, number: u64) {
    clock::sleep(time).await;
    BATCH.with_borrow_mut(|batch| (batch.number == number).then(|| batch.send()));
}

fn weight_of(notice: &Notice) -> usize {
    match notice {
        Notice::Engine(Event::Report(_, Report::Monitor(MonitorReport::Heard(records)))) => {
            records.len()
        }
        _ => 1,
    }
}

impl Batch {
    fn send(&mut self) {
        scope().post_message(&pack(&self.notices)).unwrap_throw();
        let (number, is_after_busy_one) = (self.number + 1, self.weight >= BUSY);
        *self = Self { number, is_after_busy_one, ..Self::default() };
    }
}
