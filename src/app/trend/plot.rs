//! The plot: a lane for each axis, above one time axis.

use baudwerk::project::trend::{Grouping, Scale, Series, Trace, Window, time_ticks};
use leptos::html::Div;

use super::gestures::Gestures;
use super::{TrendState, legend};
use crate::language::localised;
use crate::prelude::*;
use crate::ui::{Clock, empty, local_date, time_of_day, timestamp};

/// In pixels: the room for the values on the left, and for the series' numbers on the right.
pub const MARGINS: [f64; 2] = [72.0, 26.0];
const TITLE: f64 = 22.0;
const TIME_AXIS: f64 = 24.0;
const LOWEST_LANE: f64 = 64.0;
const TICK_SPACING: [f64; 2] = [110.0, 36.0];
const LETTER: f64 = 6.7;
const TAG: f64 = 13.0;

pub fn plot(state: TrendState) -> AnyView {
    let (frame, clock) = (NodeRef::<Div>::new(), expect_context::<Clock>());
    let gestures = Gestures::new(state, frame);
    // The frame also changes with the dock and the banners, which no event tells.
    let size = Memo::new(move || {
        clock.now();
        state.regrouped.track();
        frame.get().map(|frame| [frame.client_width(), frame.client_height()].map(f64::from))
    });
    let drawing = live(move || {
        match (size.get(), state.trend.read_value().series().is_empty(), state.regrouped.track()) {
            (Some(size), false, ()) => drawing(state, size),
            _ => empty(tr!(
                "Choose points, and poll the map to see them here.",
                "Datenpunkte auswählen und die Liste zyklisch abfragen, um sie hier zu sehen.",
            )),
        }
    });
    let cursor = live(move || {
        let (fraction, [width, _]) = (state.window().fraction(state.cursor_time()?), size.get()?);
        let left = MARGINS[0] + fraction * (width - MARGINS[0] - MARGINS[1]);
        let line = || {
            view! { <div class="trend-cursor" style:left=format!("{left:.0}px")></div> }.into_any()
        };
        (0.0..=1.0).contains(&fraction).then(line)
    });
    view! {
        <div
            class="trend-plot"
            node_ref=frame
            role="application"
            tabindex="0"
            aria-label=tr!("Trend plot", "Trenddiagramm")
            aria-describedby="trend-keys"
            on:keydown=move |event| gestures.on_key(&event)
            on:wheel=move |event| gestures.on_wheel(&event)
            on:pointerdown=move |event| gestures.on_down(&event)
            on:pointermove=move |event| gestures.on_move(&event)
            on:pointerup=move |event| gestures.on_up(&event)
            on:pointercancel=move |event| gestures.on_leave(&event)
            on:pointerleave=move |event| gestures.on_leave(&event)
        >
            <div>{drawing}{cursor}</div>
        </div>
        <p class="visually-hidden" id="trend-keys">{legend::help()}</p>
        <p class="visually-hidden" role="status">{legend::spoken_cursor(state)}</p>
    }
    .into_any()
}

fn drawing(state: TrendState, [width, height]: [f64; 2]) -> AnyView {
    let (window, trend) = (state.window(), state.trend.read_value());
    let lanes = trend.lanes(state.grouping.get().unwrap_or(Grouping::ByUnit));
    let lane_height = ((height - TIME_AXIS) / lanes.len() as f64).floor().max(LOWEST_LANE);
    let inner = [(width - MARGINS[0] - MARGINS[1]).max(1.0), lane_height - TITLE];
    let zone = local_date(window.to).get_timezone_offset();
    let (times, step) = time_ticks(window, (inner[0] / TICK_SPACING[0]) as usize, -zone as i32);
    let places =
        Vec::from_iter(times.iter().map(|&time| (window.fraction(time) * inner[0]).round()));
    let mut parts = Vec::from_iter(lanes.iter().map(|series| lane(series, window, &places, inner)));
    let time_label = |(&time, &x): (_, &f64)| {
        let text = match step {
            ..1000 => localised(&time_of_day(time)),
            1000..60_000 => time_of_day(time)[..8].into(),
            60_000..21_600_000 => time_of_day(time)[..5].into(),
            _ => timestamp(time)[5..16].into(),
        };
        label("trend-time".into(), [MARGINS[0] + x, 16.0], text)
    };
    parts.push(canvas(
        "trend-axis",
        [0.0, width, TIME_AXIS],
        times.iter().zip(&places).map(time_label).collect(),
    ));
    parts.into_any()
}

fn lane(lane: &[&Series], window: Window, times: &[f64], inner: [f64; 2]) -> AnyView {
    let [width, height] = inner;
    let scale = Scale::fit(lane, window, (height / TICK_SPACING[1]).max(1.0) as usize);
    let mut grid: String = times.iter().map(|x| format!("M{x} 0V{height}")).collect();
    let mut labels = Vec::new();
    for (value, digits) in &scale.ticks {
        let y = ((1.0 - scale.fraction(*value)) * height).round();
        grid += &format!("M0 {y}H{width}");
        let right = (MARGINS[0] - 6.0).max(digits.len() as f64 * LETTER);
        labels.push(label("trend-value".into(), [right, TITLE + y], localised(digits)));
    }
    let mut lines = vec![path("trend-grid".into(), grid)];
    let mut tags: Vec<f64> = Vec::new();
    for series in lane {
        let (trace, look) = (Trace::new(series, window, &scale, inner), look(series));
        lines.push(path(format!("trend-line {look}"), trace.line));
        lines.push(path(format!("trend-dots {look}"), trace.dots));
        lines.push(path(format!("trend-failures {look}"), trace.failures));
        // The number goes to the free place that is nearest to the line's end.
        let shifts = (0..2 * lane.len())
            .map(|step| step.div_ceil(2) as f64 * if step % 2 == 0 { TAG } else { -TAG });
        let is_free = |y: &f64| {
            (-TAG..=height).contains(y) && tags.iter().all(|other| (other - y).abs() >= TAG - 0.5)
        };
        if let Some(y) = trace.end.and_then(|end| shifts.map(|shift| end + shift).find(is_free)) {
            tags.push(y);
            labels.push(label(
                format!("trend-tag {look}"),
                [MARGINS[0] + width + 6.0, TITLE + y],
                series.number.to_string(),
            ));
        }
    }
    let names = Vec::from_iter(lane.iter().map(|series| legend::title(series)));
    labels.push(label("trend-title".into(), [MARGINS[0], TITLE - 5.0], names.join("  ·  ")));
    let lines = view! { <g transform=format!("translate(0 {TITLE})")>{lines}</g> }.into_any();
    // The inner canvas cuts the lines off at the ends of the window.
    let parts =
        vec![canvas("", [MARGINS[0], width, TITLE + height], vec![lines]), labels.into_any()];
    canvas("trend-lane", [0.0, MARGINS[0] + width + MARGINS[1], TITLE + height], parts)
}

/// Colours and dashes repeat at different counts, so that no two series have both alike.
pub fn look(series: &Series) -> String {
    format!("colour-{} dash-{}", (series.number - 1) % 6, (series.number - 1) % 5)
}

pub fn canvas(class: &'static str, [x, width, height]: [f64; 3], parts: Vec<AnyView>) -> AnyView {
    let [x, width, height] = [x, width, height].map(|pixels| pixels.to_string());
    view! { <svg class=class x=x width=width height=height aria-hidden="true">{parts}</svg> }
        .into_any()
}

pub fn path(class: String, data: String) -> AnyView {
    view! { <path class=class d=data /> }.into_any()
}

fn label(class: String, place: [f64; 2], text: String) -> AnyView {
    let [x, y] = place.map(|pixels| format!("{pixels:.0}"));
    view! { <text class=class x=x y=y>{text}</text> }.into_any()
}
