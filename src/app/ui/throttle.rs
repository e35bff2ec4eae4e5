use std::time::Duration;

use crate::prelude::*;

/// A trigger for what changes more often than anybody can read, or the page draw.
#[derive(Clone, Copy)]
pub struct Throttle {
    trigger: Trigger,
    delay: Duration,
    is_due: StoredValue<bool>,
}

impl Throttle {
    pub fn new(delay: Duration) -> Self {
        Self { trigger: Trigger::new(), delay, is_due: StoredValue::new(false) }
    }

    pub fn track(self) {
        self.trigger.track();
    }

    pub fn notify(self) {
        self.trigger.notify();
    }

    /// Notifies after the delay, once for all calls until then.
    pub fn notify_soon(self) {
        if !std::mem::replace(&mut *self.is_due.write_value(), true) {
            let notify = move || {
                self.is_due.set_value(false);
                self.notify();
            };
            set_timeout(notify, self.delay);
        }
    }
}
