use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};

use crate::worker::messages::{Notice, Order, pack, unpack};

/// How often [`Channel::is_alive`] is to be asked.
pub const PULSE: Duration = Duration::from_secs(1);
/// Pings are counted, not seconds, so that a busy page or a sleeping laptop condemns no worker.
const PATIENCE: u8 = 5;
/// A worker that has not spoken yet may still be downloading.
const FIRST_PATIENCE: u8 = 60;

/// The page's end of the worker. Dropping it ends the worker, which frees the port.
pub struct Channel {
    worker: Worker,
    /// Orders given before the worker could listen. `None` once it is ready.
    backlog: Rc<RefCell<Option<Vec<JsValue>>>>,
    pings_left: Rc<Cell<u8>>,
}

impl Channel {
    pub fn spawn(
        on_batch: impl Fn(Vec<Notice>) + 'static,
        on_death: impl Fn() + 'static,
    ) -> Option<Self> {
        let worker = Worker::new("worker.js").ok()?;
        worker.post_message(&wasm_bindgen::module()).ok()?;
        let backlog = Rc::new(RefCell::new(Some(Vec::new())));
        let (waiting, receiver) = (Rc::clone(&backlog), worker.clone());
        let pings_left = Rc::new(Cell::new(FIRST_PATIENCE));
        let patience = Rc::clone(&pings_left);
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |message: MessageEvent| {
            patience.set(PATIENCE);
            for order in waiting.take().into_iter().flatten() {
                receiver.post_message(&order).unwrap_throw();
            }
            on_batch(unpack(message.data()));
        });
        worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
        worker
            .set_onerror(Some(Closure::<dyn Fn()>::new(on_death).into_js_value().unchecked_ref()));
        Some(Self { worker, backlog, pings_left })
    }

    /// Pings the worker, since one that hangs or vanishes raises no error.
    pub fn is_alive(&self) -> bool {
        self.send(&Order::Ping);
        self.pings_left.replace(self.pings_left.get().saturating_sub(1)) > 0
    }

    pub fn send(&self, order: &Order) {
        let order = pack(order);
        match &mut *self.backlog.borrow_mut() {
            Some(backlog) => backlog.push(order),
            None => self.worker.post_message(&order).unwrap_throw(),
        }
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
