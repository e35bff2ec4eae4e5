//! The register map's Trend tab: a live plot of any points, and a CSV log.

mod files;
mod gestures;
mod legend;
mod log_panel;
mod logger;
mod picker;
mod plot;

use std::time::Duration;

use baudwerk::line::Instant;
use baudwerk::project::trend::{Grouping, Trend, Viewport, Window};

pub use log_panel::log_trouble;

use crate::connection::Connection;
use crate::map::MapState;
use crate::prelude::*;
use crate::ui::{Clock, Field, Throttle, button, choose, switch, tabs};
use logger::Logger;

/// A fast line brings readings more often than they are worth drawing.
const REDRAW_DELAY: Duration = Duration::from_millis(200);
const ZOOM_STEP: f64 = 2.0;
const PAN_STEP: f64 = 0.25;
const POINTS_PANEL: usize = 1;

#[derive(Clone, Copy, PartialEq)]
enum Cursor {
    /// Under the mouse, at this fraction of the plot's width.
    Hovering(f64),
    /// Put down by a finger or a key.
    At(Instant),
}

#[derive(Clone, Copy)]
pub struct TrendState {
    map: MapState,
    trend: StoredValue<Trend>,
    /// Fires when there are new readings.
    grown: Throttle,
    /// Fires when points have come, gone or been renamed.
    regrouped: Trigger,
    viewport: RwSignal<Viewport>,
    cursor: RwSignal<Option<Cursor>>,
    grouping: Field<Grouping>,
    filter: Field<()>,
    panel: RwSignal<usize>,
    logger: Logger,
}

impl TrendState {
    pub fn new() -> Self {
        let map = expect_context::<MapState>();
        let state = Self {
            map,
            trend: StoredValue::default(),
            grown: Throttle::new(REDRAW_DELAY),
            regrouped: Trigger::new(),
            viewport: RwSignal::default(),
            cursor: RwSignal::new(None),
            grouping: Field::new("unit", |key| {
                choose(
                    key,
                    &[
                        ("unit", Grouping::ByUnit),
                        ("apart", Grouping::Apart),
                        ("together", Grouping::Together),
                    ],
                )
            }),
            filter: Field::unchecked(""),
            panel: RwSignal::new(POINTS_PANEL),
            logger: Logger::new(),
        };
        map.on_readings(move |readings| {
            state.trend.write_value().absorb(readings);
            state.logger.absorb(readings, map.poll_interval());
            if !map.is_polling() {
                state.trend.write_value().interrupt();
            }
            state.grown.notify_soon();
        });
        effect(move || {
            if !map.is_polling() {
                state.trend.write_value().interrupt();
                untrack(|| state.logger.end_row());
                state.grown.notify();
            }
        });
        effect(move || {
            map.with_points(|points| state.trend.write_value().follow(points));
            state.regrouped.notify();
        });
        // Simulated and real readings must not share a curve or a file.
        let (connection, was_demo) = (expect_context::<Connection>(), StoredValue::new(None));
        effect(move || {
            let is_demo = connection.is_demo();
            if connection.is_open() && was_demo.write_value().replace(is_demo) == Some(!is_demo) {
                untrack(|| state.logger.stop());
                state.trend.write_value().clear();
                state.grown.notify();
            }
        });
        state
    }

    fn extent(self) -> Window {
        let now = Clock::exact();
        self.trend.read_value().extent().unwrap_or(Window { from: now, to: now })
    }

    /// The time that is shown. It is reactive.
    fn window(self) -> Window {
        self.grown.track();
        self.regrouped.track();
        self.viewport.get().window(self.extent())
    }

    fn cursor_time(self) -> Option<Instant> {
        Some(match self.cursor.get()? {
            Cursor::Hovering(fraction) => self.window().time(fraction),
            Cursor::At(time) => time,
        })
    }

    /// Zooms about `anchor`, or else about the cursor, the newest reading or the middle.
    fn zoom(self, factor: f64, anchor: Option<f64>) {
        let cursor = self.cursor_time().map(|time| self.window().fraction(time));
        let usual = if self.viewport.get().is_live() { 1.0 } else { 0.5 };
        self.viewport.write().zoom(factor, anchor.or(cursor).unwrap_or(usual), self.extent());
    }

    fn pan(self, fraction: f64) {
        self.viewport.write().pan(fraction, self.extent());
    }

    fn set_live(self, is_live: bool) {
        self.cursor.set(None);
        self.viewport.write().set_live(is_live, self.extent());
    }
}

pub fn trend_view() -> AnyView {
    let state = expect_context::<TrendState>();
    let groupings = [
        ("unit", tr!("One per unit", "Eine je Einheit")),
        ("apart", tr!("One per point", "Eine je Datenpunkt")),
        ("together", tr!("One for all", "Eine für alle")),
    ];
    let names =
        vec![tr!("Legend", "Legende"), tr!("Choose points", "Auswahl"), tr!("Log", "Aufzeichnung")];
    let chosen = Memo::new(move || state.panel.get());
    let panel = live(move || {
        let panel = [legend::legend, picker::picker, log_panel::log_panel][chosen.get()];
        untrack(|| panel(state))
    });
    let is_live = Signal::derive(move || state.viewport.get().is_live());
    let show_all = move || state.viewport.write().show_all(state.extent());
    view! {
        <div class="trend">
            <div class="stack">
                <div class="row top">
                    {switch("Live".into(), is_live, move |on| state.set_live(on))}
                    {symbol_button("←", tr!("Earlier", "Früher"), Box::new(move || state.pan(-PAN_STEP)))}
                    {symbol_button("→", tr!("Later", "Später"), Box::new(move || state.pan(PAN_STEP)))}
                    {symbol_button("−", tr!("Zoom out", "Verkleinern"), Box::new(move || state.zoom(ZOOM_STEP, None)))}
                    {symbol_button("+", tr!("Zoom in", "Vergrößern"), Box::new(move || state.zoom(1.0 / ZOOM_STEP, None)))}
                    {button(tr!("Show all", "Alles zeigen"), "", show_all)}
                    {state.grouping.labelled(tr!("Axes", "Achsen")).width("roomy").select(groupings)}
                </div>
                {plot::plot(state)}
            </div>
            <div class="card trend-side">{tabs(names, state.panel)}<div class="stack trend-panel" tabindex="0">{panel}</div></div>
        </div>
    }
    .into_any()
}

fn symbol_button(symbol: &'static str, name: String, on_click: Box<dyn Fn()>) -> AnyView {
    let title = name.clone();
    view! { <button type="button" aria-label=name title=title on:click=move |_| on_click()>{symbol}</button> }.into_any()
}
