use std::cell::RefCell;
use std::time::Duration;

use wasm_bindgen::UnwrapThrowExt;
use wasm_bindgen_futures::spawn_local;

use super::messages::{Notice, pack};
use super::{clock, scope};

/// Fast enough for the eye, and slow enough to leave the page idle between batches.
const BATCH_TIME: Duration = Duration::from_millis(50);

thread_local! {
    static BATCH: RefCell<Vec<Notice>> = const { RefCell::new(Vec::new()) };
}

/// Sends a notice to the page with the next batch.
pub fn post(notice: Notice) {
    if BATCH.with_borrow(Vec::is_empty) {
        spawn_local(async {
            clock::sleep(BATCH_TIME).await;
            scope().post_message(&pack(&BATCH.take())).unwrap_throw();
        });
    }
    BATCH.with_borrow_mut(|batch| batch.push(notice));
}
