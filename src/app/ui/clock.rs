use std::time::Duration;

use baudwerk::line::Instant;

use crate::language::decimal;
use crate::prelude::*;

/// The time to the second, for showing that values are getting old.
#[derive(Clone, Copy)]
pub struct Clock(RwSignal<Instant>);

impl Clock {
    pub fn start() -> Self {
        let time = RwSignal::new(Self::exact());
        set_interval(move || time.set(Self::exact()), Duration::from_secs(1));
        Self(time)
    }

    pub fn exact() -> Instant {
        Instant::from_micros((js_sys::Date::now() * 1000.0) as u64)
    }

    pub fn now(self) -> Instant {
        self.0.get()
    }
}

/// Local time as `14:03:27.512`.
pub fn time_of_day(at: Instant) -> String {
    let date = local_date(at);
    let (hours, minutes, seconds) = (date.get_hours(), date.get_minutes(), date.get_seconds());
    format!("{hours:02}:{minutes:02}:{seconds:02}.{:03}", date.get_milliseconds())
}

/// Local time as `2026-03-01 14:03`, or `01.03.2026 14:03` in German.
pub fn date_and_time(at: Instant) -> String {
    let date = local_date(at);
    let (year, month, day) = (date.get_full_year(), date.get_month() + 1, date.get_date());
    let time = &time_of_day(at)[..5];
    tr!("{year}-{month:02}-{day:02} {time}", "{day:02}.{month:02}.{year} {time}")
}

/// Local time as `2026-03-01 14:03:27`, in every language.
pub fn timestamp(at: Instant) -> String {
    let date = local_date(at);
    let (year, month, day) = (date.get_full_year(), date.get_month() + 1, date.get_date());
    format!("{year}-{month:02}-{day:02} {}", &time_of_day(at)[..8])
}

pub fn local_date(at: Instant) -> js_sys::Date {
    js_sys::Date::new(&((at.as_micros() / 1000) as f64).into())
}

pub fn milliseconds(duration: Duration) -> String {
    format!("{} ms", decimal(duration.as_secs_f64() * 1000.0, 1))
}
