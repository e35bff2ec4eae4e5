//! Long lists, a page at a time.

use std::ops::Range;

use crate::prelude::*;
use crate::ui::button;

pub const PAGE: usize = 100;

/// The rows on `page`, or on the last page if there are fewer.
pub fn rows_on(page: usize, total: usize) -> Range<usize> {
    let first = page.min(total.saturating_sub(1) / PAGE) * PAGE;
    first..total.min(first + PAGE)
}

pub fn pager(name: String, page: RwSignal<usize>, total: Signal<usize>) -> AnyView {
    let rows = move || rows_on(page.get(), total.get());
    let turn = move |step: isize| page.set((rows().start / PAGE).saturating_add_signed(step));
    let position = live(move || {
        let (first, last, total) = (rows().start + 1, rows().end, total.get());
        tr!("{first} to {last} of {total}", "{first} bis {last} von {total}")
    });
    view! {
        <div class="row pager" role="group" aria-label=name hidden=move || total.get() <= PAGE>
            {button(tr!("Previous", "Zurück"), "quiet", move || turn(-1))}
            <span class="hint">{position}</span>
            {button(tr!("Next", "Weiter"), "quiet", move || turn(1))}
        </div>
    }
    .into_any()
}
