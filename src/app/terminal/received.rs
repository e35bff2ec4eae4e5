use baudwerk::line::Direction;
use baudwerk::terminal::Encoding;
use baudwerk::text::hex;
use leptos::html::Section;

use super::TerminalState;
use super::log::{Entry, Serial};
use crate::prelude::*;
use crate::ui::{button, empty, hint, save_file, switch};

/// How many telegrams are drawn at first, and how many more on each request.
const PAGE: usize = 100;

pub fn received_card(state: TerminalState) -> AnyView {
    let log = state.session.log;
    let displays = [
        ("both", tr!("Text, hex", "Text, Hex")),
        ("text", tr!("Text", "Text")),
        ("hex", tr!("Hex", "Hex")),
    ];
    view! {
        <div class="card received-card">
            <div class="row terminal-tools">
                {log.search.labelled(tr!("Search", "Suchen")).width("full").text_box()}
                {state.display.labelled(tr!("Show as", "Anzeige")).select(displays)}
                {switch(tr!("With TX", "Mit TX"), log.with_ours.into(), move |on| log.with_ours.set(on))}
                {button(tr!("Export", "Export"), "quiet", move || save_file("terminal.txt", log.as_text().as_bytes()))}
                {button(tr!("Export raw", "Rohdaten"), "quiet", move || save_file("terminal.bin", &log.as_bytes()))}
                {button(tr!("Empty", "Löschen"), "quiet", move || log.clear())}
            </div>
            {list(state)}
        </div>
    }
    .into_any()
}

fn list(state: TerminalState) -> AnyView {
    let log = state.session.log;
    let count = RwSignal::new(PAGE);
    // While the user has scrolled up, the list ends here and so stands still.
    let newest = RwSignal::new(None::<Serial>);
    let serials = Memo::new(move || log.serials(newest.get(), count.get()));
    let viewport = NodeRef::<Section>::new();
    let on_scroll = move |_| {
        // The list is anchored at its end, so it counts upwards from there.
        let has_left_end =
            viewport.get_untracked().is_some_and(|viewport| viewport.scroll_top() < -4.0);
        if has_left_end != newest.get_untracked().is_some() {
            newest.set(serials.get_untracked().last().copied().filter(|_| has_left_end));
        }
    };
    let fill = Memo::new(move || {
        (serials.read().is_empty(), serials.read().len() == count.get(), log.dropped())
    });
    let head = move || match fill.get() {
        (true, ..) if log.search.text.read().trim().is_empty() => {
            empty(tr!("Nothing has come yet.", "Noch ist nichts angekommen."))
        }
        (true, ..) => empty(tr!("Nothing fits the search.", "Nichts passt zur Suche.")),
        (_, true, _) => button(tr!("Show earlier ones", "Frühere zeigen"), "quiet", move || {
            *count.write() += PAGE
        }),
        (_, _, 0) => ().into_any(),
        (_, _, dropped) => hint(tr!(
            "Older telegrams dropped: {dropped}",
            "Ältere Telegramme verworfen: {dropped}"
        )),
    };
    // Read here and not in each row, since a signal remembers every reader until it changes.
    let rows = move || {
        let display = state.display.text.get();
        let encoding = state.form.encoding.get().unwrap_or_default();
        let row = move |serial| log.entry(serial).map(|entry| row(entry, &display, encoding));
        keyed(move || serials.get(), row)
    };
    view! {
        <section class="scrollback" node_ref=viewport tabindex="0" aria-label=tr!("Received", "Empfangen") on:scroll=on_scroll>
            <div>
                {live(head)}
                {live(rows)}
            </div>
        </section>
    }
    .into_any()
}

fn row(entry: Entry, display: &str, encoding: Encoding) -> AnyView {
    let [time, gap, direction, flaw] = entry.heading();
    let (is_ours, is_flawed) = (entry.telegram.direction == Direction::Sent, !flaw.is_empty());
    let data = entry.telegram.data;
    let text =
        (display != "hex").then(|| view! { <code class="text">{encoding.show(&data)}</code> });
    let bytes = (display != "text").then(|| view! { <code class="hex">{hex(&data)}</code> });
    view! {
        <div class="received-row" class:ours=is_ours class:flawed=is_flawed>
            <span class="when"><code>{time}</code>" "<code>{gap}</code></span>" "
            <b>{direction}</b>" "
            <span class="what">{is_flawed.then(|| view! { <b>{flaw}" "</b> })}{text}" "{bytes}" "</span>
        </div>
    }
    .into_any()
}
