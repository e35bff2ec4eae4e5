use std::time::Duration;

use crate::prelude::*;

pub fn progress_bar(share: Signal<f64>, text: Signal<String>) -> AnyView {
    view! {
        <div class="progress">
            <progress max="1" value=move || share.get() aria-label=tr!("Progress", "Fortschritt")></progress>
            <p class="hint">{live(move || text.get())}</p>
        </div>
    }
    .into_any()
}

pub fn duration_words(duration: Duration) -> String {
    match duration.as_secs_f64().ceil() as u64 {
        seconds @ 0..100 => format!("{seconds} s"),
        seconds @ 100..6000 => format!("{} min", seconds.div_ceil(60)),
        seconds => format!("{} h {} min", seconds / 3600, seconds % 3600 / 60),
    }
}
