//! The rows of the dock. Only those in sight exist in the page.

use baudwerk::line::{Direction, Kind};
use leptos::ev::KeyboardEvent;
use leptos::html::Div;
use leptos::prelude::*;

use super::Dock;
use super::dock::Size;
use super::log::{Serial, TrafficLog, columns};

const SPARE_ROWS: usize = 3;

pub fn traffic_list(log: TrafficLog, dock: Dock) -> AnyView {
    let is_touch = window()
        .match_media("(pointer: coarse)")
        .ok()
        .flatten()
        .is_some_and(|query| query.matches());
    let row_height = if is_touch { 44.0 } else { 24.0 };
    let viewport = NodeRef::<Div>::new();
    let scrolled_row = RwSignal::new(0);
    let rows_in_sight = Memo::new(move |_| {
        let window_height =
            window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or(0.0);
        // The most that traffic.css gives the list.
        let height = match dock.size.get() {
            Size::Folded => return 0,
            Size::Normal => 260.0,
            Size::Tall => window_height / 2.0,
        };
        (height / row_height) as usize + 2 * SPARE_ROWS
    });
    let first_row = Memo::new(move |_| match dock.following.get() {
        true => log.shown_count().saturating_sub(rows_in_sight.get()),
        false => usize::saturating_sub(scrolled_row.get(), SPARE_ROWS),
    });
    let serials =
        Memo::new(move |_| log.serials(first_row.get()..first_row.get() + rows_in_sight.get()));
    Effect::new(move || {
        serials.track();
        if let Some(viewport) = viewport.get().filter(|_| dock.following.get()) {
            request_animation_frame(move || {
                viewport.set_scroll_top(viewport.scroll_height().into())
            });
        }
    });
    let last_top = StoredValue::new(0.0);
    let on_scroll = move |_| {
        let Some(viewport) = viewport.get_untracked() else { return };
        let top = viewport.scroll_top();
        let at_end = top + f64::from(viewport.client_height()) + row_height / 2.0
            >= f64::from(viewport.scroll_height());
        scrolled_row.set((top / row_height) as usize);
        // The list also grows under a scroll position that stands still, which is not the user leaving.
        if at_end && dock.selected.get_untracked().is_none() {
            dock.following.set(true);
        } else if !at_end && top < last_top.get_value() {
            dock.following.set(false);
        }
        last_top.set_value(top);
    };
    let on_key = move |event: KeyboardEvent| {
        let Some(row) = untrack(|| row_after_key(&event.key(), log, dock)) else { return };
        event.prevent_default();
        dock.select(untrack(|| log.serials(row..row + 1)).pop());
        if let Some(viewport) = viewport.get_untracked() {
            let (top, height) = (row as f64 * row_height, f64::from(viewport.client_height()));
            viewport.set_scroll_top(viewport.scroll_top().min(top).max(top + row_height - height));
        }
    };
    let pixels = move |rows: usize| format!("{}px", rows as f64 * row_height);
    let active =
        move || dock.selected.get().filter(|serial| serials.read().contains(serial)).map(row_id);
    view! {
        <div
            class="traffic-list"
            node_ref=viewport
            role="listbox"
            tabindex="0"
            aria-label=tr!("Telegrams", "Telegramme")
            aria-activedescendant=active
            style=("--row-height", pixels(1))
            on:scroll=on_scroll
            on:keydown=on_key
        >
            <div style:height=move || pixels(log.shown_count()) style:padding-top=move || pixels(first_row.get())>
                <For each=move || serials.get() key=|serial| *serial children=move |serial| row(serial, log, dock) />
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

fn row(serial: Serial, log: TrafficLog, dock: Dock) -> Option<AnyView> {
    let record = log.record(serial)?;
    let [time, direction, kind, bytes, meaning] = columns(&record);
    let tone = match record.kind {
        Kind::Echo => "muted",
        kind if kind.is_problem() => "faulty",
        _ if record.direction() == Some(Direction::Sent) => "sent",
        _ => "",
    };
    let row = view! {
        <div
            id=row_id(serial)
            class=format!("traffic-row {tone}")
            role="option"
            aria-selected=move || (dock.selected.get() == Some(serial)).to_string()
            on:click=move |_| dock.select(Some(serial))
        >
            <code>{time}</code>
            <b>{direction}</b>
            <span class="kind">{kind}</span>
            <code>{bytes}</code>
            <span>{meaning}</span>
        </div>
    };
    Some(row.into_any())
}
