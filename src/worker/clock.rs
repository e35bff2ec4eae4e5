use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use baudwerk::line::Instant;
use js_sys::{Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{MessageChannel, Performance};

use super::scope;

thread_local! {
    static PERFORMANCE: Option<Performance> = scope().performance();
    static ORIGIN_MICROS: Cell<u64> = const { Cell::new(0) };
}

/// Microseconds since 1970, on a clock that does not jump.
pub fn now() -> Instant {
    Instant::from_micros(ORIGIN_MICROS.get() + running_micros())
}

/// Sets the clock by the time of day, from which it drifts while the laptop sleeps.
/// Only for when no engine is running.
pub fn synchronise() {
    ORIGIN_MICROS.set(((js_sys::Date::now() * 1000.0) as u64).saturating_sub(running_micros()));
}

fn running_micros() -> u64 {
    PERFORMANCE
        .with(|performance| (performance.as_ref().map_or(0.0, Performance::now) * 1000.0) as u64)
}

pub async fn sleep(duration: Duration) {
    let timer = Promise::new(&mut |resolve, _| drop(set_timeout(&resolve, duration)));
    // A timer's promise is never rejected.
    let _ = JsFuture::from(timer).await;
}

pub fn set_timeout(callback: &Function, delay: Duration) -> Result<i32, JsValue> {
    let millis = i32::try_from(delay.as_millis()).unwrap_or(i32::MAX);
    scope().set_timeout_with_callback_and_timeout_and_arguments_0(callback, millis)
}

/// Calls back at or a little before a deadline, and then again and again until it has come.
///
/// Timers count whole milliseconds, and nested ones at least four. So the callback runs from a
/// message, which resets the nesting, and the last stretch is spent bouncing that message.
pub struct Alarm {
    channel: MessageChannel,
    ring: Function,
    timer: Cell<Option<i32>>,
    /// Keeps each call of `set` from adding one more bouncing message.
    message_on_its_way: Rc<Cell<bool>>,
}

impl Alarm {
    const LAST_STRETCH: Duration = Duration::from_micros(1200);

    pub fn new(callback: impl Fn() + 'static) -> Self {
        let channel = MessageChannel::new().unwrap_throw();
        let message_on_its_way = Rc::new(Cell::new(false));
        let on_its_way = Rc::clone(&message_on_its_way);
        let on_message = Closure::<dyn Fn()>::new(move || {
            on_its_way.set(false);
            callback();
        })
        .into_js_value();
        channel.port1().set_onmessage(Some(on_message.unchecked_ref()));
        let sender = channel.port2();
        let ring = Closure::<dyn Fn()>::new(move || drop(sender.post_message(&JsValue::NULL)));
        Self {
            channel,
            ring: ring.into_js_value().unchecked_into(),
            timer: Cell::new(None),
            message_on_its_way,
        }
    }

    pub fn set(&self, deadline: Option<Instant>) {
        if let Some(timer) = self.timer.take() {
            scope().clear_timeout_with_handle(timer);
        }
        let Some(deadline) = deadline else { return };
        let remaining = deadline - now();
        if remaining < Self::LAST_STRETCH {
            if !self.message_on_its_way.replace(true) {
                self.channel.port2().post_message(&JsValue::NULL).unwrap_throw();
            }
        } else {
            let early = remaining - Duration::from_micros(200);
            self.timer.set(set_timeout(&self.ring, early).ok());
        }
    }
}
