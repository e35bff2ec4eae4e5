//! The dedicated worker. It owns the port and the timers, so that neither a hidden page nor a
//! busy one can delay a telegram. It shares the page's wasm file, and uses nothing of the page's.

mod clock;
mod host;
pub mod messages;
mod outbox;
mod port;

use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

pub fn is_this_thread() -> bool {
    js_sys::global().is_instance_of::<DedicatedWorkerGlobalScope>()
}

pub fn start() {
    let host = host::Host::new();
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |message: MessageEvent| {
        host.handle_order(messages::unpack(message.data()));
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
}
