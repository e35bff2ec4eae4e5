//! The bus load over time, as bars.

use std::time::Duration;

use baudwerk::monitor::{Capture, Interval};

use super::MonitorState;
use crate::language::decimal;
use crate::prelude::*;
use crate::ui::{area, time_of_day};

/// A young capture's bars are no wider than one of so many.
const FEWEST_BARS: usize = 30;

pub fn load_area(state: MonitorState) -> AnyView {
    live(move || Some(area(tr!("Bus load", "Buslast"), state.look(chart)?)))
}

fn chart(capture: &Capture) -> Option<AnyView> {
    let (load, (first, last)) = (capture.load()?, capture.summary()?.times?);
    let (intervals, width) = (load.intervals(), load.width().as_secs_f64());
    // Without the baud rate, bytes cannot be turned into a share of the time.
    let is_share = intervals.iter().any(|interval| interval.busy > Duration::ZERO);
    let amount =
        |it: &Interval| if is_share { 100.0 * it.busy.as_secs_f64() } else { it.bytes as f64 };
    let rate = |amount: f64, seconds: f64| {
        if is_share { (amount / seconds).min(100.0) } else { amount / seconds }
    };
    let peak = intervals.iter().map(|it| rate(amount(it), width)).fold(0.0, f64::max);
    let mean =
        rate(intervals.iter().map(amount).sum(), (last - first).as_secs_f64().max(width)).min(peak);
    let top = if is_share { 100.0 } else { peak.max(1.0) };
    let (mut bars, mut problems) = (String::new(), String::new());
    for (index, interval) in intervals.iter().enumerate() {
        let height = (100.0 * rate(amount(interval), width) / top).ceil() as u32;
        bars += &format!("M{index} 100v-{height}h.85v{height}z");
        if interval.problems > 0 {
            problems += &format!("M{index} 106h.85v10h-.85z");
        }
    }
    let figure = |value| {
        if is_share {
            format!("{} %", decimal(value, 1))
        } else {
            format!("{} B/s", decimal(value, 0))
        }
    };
    let (mean, peak, seconds) = (figure(mean), figure(peak), load.width().as_secs());
    let caption = tr!(
        "Mean {mean}, peak {peak}. A bar is {seconds} s; a tick below it marks a problem.",
        "Mittel {mean}, Spitze {peak}. Ein Balken ist {seconds} s; ein Strich darunter zeigt ein Problem.",
    );
    let count = intervals.len().max(FEWEST_BARS);
    let ends = [load.start(), load.start() + load.width() * count as u32]
        .map(|at| time_of_day(at)[..8].to_owned());
    let [start, end] = ends;
    let chart = view! {
        <svg class="load" viewBox=format!("0 0 {count} 116") preserveAspectRatio="none" role="img" aria-label=caption.clone()>
            <path class="scale" d=format!("M0 0h{count}v100H0z") />
            <path class="bars" d=bars />
            <path class="problems" d=problems />
        </svg>
        <p class="hint load-caption"><span>{start}</span><span>{caption}</span><span>{end}</span></p>
    };
    Some(chart.into_any())
}
