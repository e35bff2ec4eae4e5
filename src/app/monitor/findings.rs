use baudwerk::monitor::{Finding, Serial};

use super::MonitorState;
use crate::language::{self, words};
use crate::prelude::*;
use crate::traffic::columns;
use crate::ui::{area, named_button};

/// A scan by the master can make every address a finding.
const MOST_FINDINGS: usize = 30;

pub fn findings_area(state: MonitorState) -> AnyView {
    let findings = Memo::new(move || state.look(|capture| capture.findings(state.form.watchdog())));
    // Counts change all the time, and must not take a button from under the pointer.
    let outline = Memo::new(move || {
        let oldest = state.look(|capture| capture.store().held().start);
        let held = |finding: &Finding| {
            finding.evidence.iter().copied().filter(|serial| *serial >= oldest).collect()
        };
        let outline = |finding: &Finding| (finding.headline(language::current()), held(finding));
        let outline: Vec<(String, Vec<Serial>)> =
            findings.read().iter().take(MOST_FINDINGS).map(outline).collect();
        (outline, state.log.generation.get())
    });
    let item = move |(index, (headline, evidence)): (usize, (String, Vec<Serial>))| {
        let line = |serial: &Serial| {
            let [time, _, kind, bytes, _] = columns(&state.log.record(*serial)?);
            Some(view! { <code>{format!("{time} {kind} {bytes}")}</code> })
        };
        let show = evidence.first().copied().map(|first| {
            named_button(tr!("Show", "Zeigen"), &headline, move || state.dock.reveal(first))
        });
        let advice = live(move || findings.read().get(index).map(words).unwrap_or_default());
        view! {
            <li class="note warning">
                <p><strong>{headline}</strong>" "{advice}</p>
                <div class="row"><div class="grow evidence">{evidence.iter().filter_map(line).collect_view()}</div>{show}</div>
            </li>
        }
    };
    let list = move || outline.get().0.into_iter().enumerate().map(item).collect_view().into_any();
    let remark = move || match (findings.read().len(), state.summary()) {
        (_, None) => tr!("Nothing yet.", "Noch nichts."),
        (0, _) => tr!("Nothing found so far.", "Bisher nichts gefunden."),
        (count @ MOST_FINDINGS.., _) => {
            tr!("The first {MOST_FINDINGS} of {count}.", "Die ersten {MOST_FINDINGS} von {count}.")
        }
        _ => String::new(),
    };
    let body =
        view! { <ul class="stack findings">{live(list)}</ul><p class="hint">{live(remark)}</p> };
    area(tr!("Findings", "Befunde"), body.into_any())
}
