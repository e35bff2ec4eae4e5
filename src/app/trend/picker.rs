//! The choice of the points to plot.

use baudwerk::project::map::Point;
use baudwerk::project::trend::Trend;

use super::TrendState;
use crate::prelude::*;
use crate::ui::{alert, switch};

const MOST_LISTED: usize = 100;

pub fn picker(state: TrendState) -> AnyView {
    let is_full = RwSignal::new(false);
    let refusal = Signal::derive(move || {
        let most = Trend::MAX_SERIES;
        is_full.get().then(|| {
            tr!(
                "The plot holds {most} points. Turn one off first. The log can take every point.",
                "Das Diagramm fasst {most} Datenpunkte. Zuerst einen ausschalten. Die Aufzeichnung kann alle aufnehmen.",
            )
        })
    });
    let choice = move |point: &Point| {
        let (id, name, point) = (point.id(), point.name.clone(), point.clone());
        let is_on = Signal::derive(move || {
            state.regrouped.track();
            state.trend.read_value().has(id)
        });
        switch(name, is_on, move |on| {
            if !on {
                state.trend.write_value().remove(id);
            }
            let has_failed = on && !state.trend.write_value().add(&point);
            is_full.set(has_failed);
            state.regrouped.notify();
        })
    };
    let list = live(move || {
        let wanted = state.filter.text.read().to_lowercase();
        let fits = |point: &&Point| {
            let name = format!("{} {}", point.name, point.symbol).to_lowercase();
            point.is_numeric() && wanted.split_whitespace().all(|word| name.contains(word))
        };
        state.map.with_points(|points| {
            let mut found = points.iter().filter(fits);
            let choices = Vec::from_iter(found.by_ref().take(MOST_LISTED).map(choice));
            let hint = match found.count() {
                _ if choices.is_empty() => tr!("The map has no such numeric point.", "Die Liste hat keinen solchen numerischen Datenpunkt."),
                0 => String::new(),
                more => tr!("{more} more. Type a part of the name.", "{more} weitere. Einen Teil des Namens eingeben."),
            };
            view! { <div class="stack tight trend-choices">{choices}</div><p class="hint">{hint}</p> }.into_any()
        })
    });
    let filter =
        state.filter.labelled(tr!("Find a point to plot", "Datenpunkt für den Trend suchen"));
    vec![filter.width("full").text_box(), alert(refusal), list].into_any()
}
