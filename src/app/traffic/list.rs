//! The rows of the dock. Only those in sight exist in the page.

use baudwerk::line::{Direction, Kind};
use baudwerk::monitor::Serial;
use leptos::ev::{KeyboardEvent, WheelEvent};
use leptos::html::Div;

use super::Dock;
use super::dock::Size;
use super::log::{TrafficLog, columns};
use crate::prelude::*;

const SPARE_ROWS: usize = 3;
/// Browsers cut an element off at some millions of pixels. A longer list scrolls in scale.
const TALLEST: f64 = 4_000_000.0;

/// Where the list stands. Its place is counted in rows, and the scroll bar only mirrors it.
#[derive(Clone, Copy)]
struct Viewport {
    log: TrafficLog,
    dock: Dock,
    element: NodeRef<Div>,
    row_height: f64,
    height: RwSignal<f64>,
    /// The row at the top, counting the dropped ones, so that dropping does not move the list.
    top_row: RwSignal<f64>,
    /// The scroll position as it was last seen or set.
    scrolled: StoredValue<f64>,
}

impl Viewport {
    fn content_height(self) -> f64 {
        (self.log.shown_count() as f64 * self.row_height).min(TALLEST)
    }

    fn rows_in_sight(self) -> f64 {
        self.height.get() / self.row_height
    }

    fn last_place(self) -> f64 {
        (self.log.shown_count() as f64 - self.rows_in_sight()).max(0.0)
    }

    /// The row at the top, with the fraction of it that is out of sight.
    fn place(self) -> f64 {
        match self.dock.following.get() {
            true => self.last_place(),
            false => (self.top_row.get() - self.log.rows.read().dropped_rows as f64)
                .clamp(0.0, self.last_place()),
        }
    }

    fn pixels_a_row(self) -> f64 {
        match self.content_height() < TALLEST {
            true => self.row_height,
            false => (TALLEST - self.height.get()) / self.last_place(),
        }
    }

    fn go_to(self, place: f64) {
        self.top_row.set(place + self.log.rows.read().dropped_rows as f64);
        let is_at_end = place + 0.5 >= self.last_place();
        self.dock.following.set(is_at_end && self.dock.selected.get().is_none());
    }

    fn mirror(self) {
        let Some(element) = self.element.try_get().flatten() else { return };
        let height = f64::from(element.client_height());
        if height != self.height.get() {
            self.height.set(height);
        }
        let due = self.place() * self.pixels_a_row();
        if (element.scroll_top() - due).abs() >= 1.0 {
            element.set_scroll_top(due);
        }
        self.scrolled.set_value(element.scroll_top());
    }

    fn on_scroll(self) {
        let Some(element) = self.element.try_get().flatten() else { return };
        let (top, before) = (element.scroll_top(), self.scrolled.get_value());
        self.scrolled.set_value(top);
        self.height.set(element.client_height().into());
        // The list may have grown since the user reached its end.
        let is_at_end = top + self.height.get() + 1.0 >= f64::from(element.scroll_height());
        if top != before {
            self.go_to(if is_at_end { self.last_place() } else { top / self.pixels_a_row() });
        }
    }

    /// In scale, the wheel would skip rows.
    fn on_wheel(self, event: &WheelEvent) {
        if self.content_height() >= TALLEST && !event.ctrl_key() {
            event.prevent_default();
            let is_in_pixels = event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL;
            self.go_to(
                self.place() + event.delta_y() / if is_in_pixels { self.row_height } else { 1.0 },
            );
        }
    }

    fn on_key(self, event: &KeyboardEvent) {
        let Some(row) = row_after_key(&event.key(), self.log, self.dock) else { return };
        event.prevent_default();
        let place = self.place().min(row as f64).max(row as f64 + 1.0 - self.rows_in_sight());
        self.dock.select(self.log.serials(row..row + 1).pop());
        self.go_to(place);
    }
}

pub fn traffic_list(log: TrafficLog, dock: Dock) -> AnyView {
    let is_touch = window()
        .match_media("(pointer: coarse)")
        .ok()
        .flatten()
        .is_some_and(|query| query.matches());
    let row_height = if is_touch { 44.0 } else { 24.0 };
    let (element, height, top_row) = (NodeRef::new(), RwSignal::new(0.0), RwSignal::new(0.0));
    let viewport = Viewport {
        log,
        dock,
        element,
        row_height,
        height,
        top_row,
        scrolled: StoredValue::new(0.0),
    };
    let first_row = move || (viewport.place() as usize).saturating_sub(SPARE_ROWS);
    let serials = Memo::new(move || match dock.size.get() {
        Size::Folded => Vec::new(),
        _ => log.serials(
            first_row()..first_row() + viewport.rows_in_sight() as usize + 2 * SPARE_ROWS + 1,
        ),
    });
    let is_due = StoredValue::new(false);
    effect(move || {
        dock.size.track();
        element.track();
        viewport.place();
        if !std::mem::replace(&mut *is_due.write_value(), true) {
            request_animation_frame(move || {
                if is_due.is_alive() {
                    is_due.set_value(false);
                    untrack(|| viewport.mirror());
                }
            });
        }
    });
    effect(move || {
        if let Some(row) = dock.wanted.get().and_then(|serial| log.row_of(serial)) {
            dock.select(dock.wanted.try_update(Option::take).flatten());
            untrack(|| viewport.go_to(row as f64));
        }
    });
    let on_resize = window_event_listener_untyped("resize", move |_| untrack(|| viewport.mirror()));
    on_cleanup(move || on_resize.remove());
    let pixels = |length: f64| format!("{length}px");
    let offset = move || {
        let place = viewport.place();
        pixels(place * viewport.pixels_a_row() - (place - first_row() as f64) * row_height)
    };
    let active =
        move || dock.selected.get().filter(|serial| serials.read().contains(serial)).map(row_id);
    let rows = live(move || {
        Vec::from_iter(serials.get().into_iter().filter_map(|serial| row(serial, viewport)))
            .into_any()
    });
    view! {
        <div
            class="traffic-list"
            node_ref=element
            role="listbox"
            tabindex="0"
            aria-label=tr!("Telegrams", "Telegramme")
            aria-activedescendant=active
            style=("--row-height", pixels(row_height))
            on:scroll=move |_| untrack(|| viewport.on_scroll())
            on:wheel=move |event| untrack(|| viewport.on_wheel(&event))
            on:keydown=move |event| untrack(|| viewport.on_key(&event))
        >
            <div style:height=move || pixels(viewport.content_height())>
                <div style:top=offset>{rows}</div>
            </div>
        </div>
    }
    .into_any()
}

fn row_after_key(key: &str, log: TrafficLog, dock: Dock) -> Option<usize> {
    let last = log.shown_count().checked_sub(1)?;
    let present = dock.selected.get().and_then(|serial| log.row_of(serial));
    let step = match key {
        "ArrowUp" => -1,
        "ArrowDown" => 1,
        "PageUp" => -10,
        "PageDown" => 10,
        "Home" => return Some(0),
        "End" => return Some(last),
        _ => return None,
    };
    Some(present.map_or(last, |row| row.saturating_add_signed(step).min(last)))
}

fn row_id(serial: Serial) -> String {
    format!("telegram-{serial}")
}

/// Plain markup. Leptos keeps a little of each effect that has read a lasting signal, so rows
/// with effects of their own would leak for as long as traffic flows.
fn row(serial: Serial, viewport: Viewport) -> Option<AnyView> {
    let Viewport { log, dock, .. } = viewport;
    let record = log.record(serial)?;
    let [time, direction, kind, bytes, meaning] = columns(&record);
    let tone = match record.kind {
        Kind::Echo => "muted",
        kind if kind.is_problem() => "faulty",
        Kind::HeardRequest => "sent",
        _ if record.direction() == Some(Direction::Sent) => "sent",
        _ => "",
    };
    let select = move || {
        let place = viewport.place();
        dock.select(Some(serial));
        viewport.go_to(place);
    };
    let mark = match log.is_marked(serial) {
        true => tr!("◆ Marked · ", "◆ Markiert · "),
        false => String::new(),
    };
    let row = view! {
        <div
            id=row_id(serial)
            class=format!("traffic-row {tone}")
            role="option"
            aria-selected=(dock.selected.get() == Some(serial)).to_string()
            on:click=move |_| untrack(select)
        >
            <code>{time}</code>
            <b>{direction}</b>
            <span class="kind">{kind}</span>
            <code>{bytes}</code>
            <span><strong>{mark}</strong>{meaning}</span>
        </div>
    };
    Some(row.into_any())
}
