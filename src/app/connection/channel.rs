use std::cell::RefCell;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};

use crate::messages::{Notice, Order};

/// The page's end of the worker. Dropping it ends the worker, which frees the port.
pub struct Channel {
    worker: Worker,
    /// Orders given before the worker could listen. `None` once it is ready.
    backlog: Rc<RefCell<Option<Vec<JsValue>>>>,
}

impl Channel {
    pub fn spawn(
        on_batch: impl Fn(Vec<Notice>) + 'static,
        on_death: impl Fn() + 'static,
    ) -> Option<Self> {
        let worker = Worker::new("worker_loader.js").ok()?;
        let backlog = Rc::new(RefCell::new(Some(Vec::new())));
        let (waiting, receiver) = (Rc::clone(&backlog), worker.clone());
        let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |message: MessageEvent| {
            for order in waiting.take().into_iter().flatten() {
                receiver.post_message(&order).unwrap_throw();
            }
            on_batch(serde_wasm_bindgen::from_value(message.data()).unwrap_throw());
        });
        worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
        worker
            .set_onerror(Some(Closure::<dyn Fn()>::new(on_death).into_js_value().unchecked_ref()));
        Some(Self { worker, backlog })
    }

    pub fn send(&self, order: &Order) {
        let order = serde_wasm_bindgen::to_value(order).unwrap_throw();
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
