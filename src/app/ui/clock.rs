use std::time::Duration;

use baudwerk::line::Instant;
use leptos::prelude::*;

use crate::language::decimal;

/// The time to the second, for showing that values are getting old.
#[derive(Clone, Copy)]
pub struct Clock(RwSignal<Instant>);

impl Clock {
    pub fn start() -> Self {
        let now = || Instant::from_micros((js_sys::Date::now() * 1000.0) as u64);
        let time = RwSignal::new(now());
        set_interval(move || time.set(now()), Duration::from_secs(1));
        Self(time)
    }

    pub fn now(self) -> Instant {
        self.0.get()
    }
}

/// Local time as `14:03:27.512`.
pub fn time_of_day(at: Instant) -> String {
    let date = js_sys::Date::new(&((at.as_micros() / 1000) as f64).into());
    let (hours, minutes, seconds) = (date.get_hours(), date.get_minutes(), date.get_seconds());
    format!("{hours:02}:{minutes:02}:{seconds:02}.{:03}", date.get_milliseconds())
}

pub fn milliseconds(duration: Duration) -> String {
    format!("{} ms", decimal(duration.as_secs_f64() * 1000.0, 1))
}
