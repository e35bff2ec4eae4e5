//! Finding the address ranges that one device answers.

use std::ops::RangeInclusive;
use std::time::Duration;

use baudwerk::job::{Job, RangeScanJob, Report};
use baudwerk::protocol::modbus::{Exchange, Span, Table, Timing, Unit};
use baudwerk::text::parse_number;
use leptos::ev::SubmitEvent;

use super::below_first;
use super::progress::progress_bar;
use crate::connection::Runner;
use crate::language::words;
use crate::link::{Page, Router};
use crate::modbus::ModbusState;
use crate::prelude::*;
use crate::ui::{Field, alert, button, focus_mistake};

#[derive(Clone, Copy)]
pub struct RangeState {
    pub unit: Field<Unit>,
    table: Field<Table>,
    from: Field<u16>,
    to: Field<u16>,
    step: Field<u16>,
    timeout: Field<u16>,
    runner: Runner,
    job: RwSignal<Option<RangeScanJob>>,
    /// The exchange that made the scan give up.
    failure: RwSignal<Option<Exchange>>,
}

impl RangeState {
    pub fn new() -> Self {
        Self {
            unit: Field::new("1", |text| parse_number(text, 1..=255).map(Unit)),
            table: Field::parsed("holding"),
            from: Field::new("0", |text| parse_number(text, 0..=u16::MAX)),
            to: Field::new("9999", |text| parse_number(text, 0..=u16::MAX)),
            step: Field::new("16", |text| parse_number(text, 1..=100)),
            timeout: Field::new("300", |text| parse_number(text, 1..=60_000)),
            runner: Runner::new(),
            job: RwSignal::new(None),
            failure: RwSignal::new(None),
        }
    }

    fn planned_job(self) -> Option<RangeScanJob> {
        let count = u32::from(self.to.get()?.checked_sub(self.from.get()?)?) + 1;
        let span = Span::new(self.table.get()?, self.from.get()?, count).ok()?;
        // One retry, since a lost telegram would otherwise cut a range in two.
        let timing = Timing::new(Duration::from_millis(self.timeout.get()?.into()), 1);
        Some(RangeScanJob::new(self.unit.get()?, span, self.step.get()?, timing))
    }

    fn run(self, job: Option<RangeScanJob>) {
        let Some(job) = job else { return focus_mistake() };
        self.runner.discard();
        let on_report = move |report| match report {
            Report::Ranges(report) => {
                self.job.write().iter_mut().for_each(|job| job.absorb(&report))
            }
            Report::Exchange(exchange) => self.failure.set(Some(exchange)),
            _ => {}
        };
        if self.runner.start(Job::ScanRanges(job.clone()), on_report) {
            self.runner.show_as(|| tr!("Finding ranges", "Bereichssuche läuft"));
            self.job.set(Some(job));
            self.failure.set(None);
        }
    }
}

pub fn range_scan(state: RangeState) -> AnyView {
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        state.run(state.planned_job());
    };
    let reversed = below_first(state.from, state.to);
    let counts =
        Memo::new(move || state.job.read().as_ref().map(|job| (job.covered(), job.span().count())));
    let has_job = Memo::new(move || counts.read().is_some());
    let can_resume = Memo::new(move || {
        !state.runner.is_running() && counts.get().is_some_and(|(done, all)| done < all)
    });
    let share =
        Signal::derive(move || counts.get().map_or(0.0, |(done, all)| done as f64 / all as f64));
    let text = Signal::derive(move || match counts.get() {
        Some((done, all)) if done < all => {
            tr!("{done} of {all} addresses", "{done} von {all} Adressen")
        }
        _ => tr!("Finished", "Fertig"),
    });
    let failure = Signal::derive(move || state.failure.read().as_ref().map(words));
    view! {
        <form class="row top" on:submit=on_submit>
            {state.unit.labelled(tr!("Unit", "Teilnehmer")).width("narrow").text_box()}
            {state.table.labelled(tr!("Table", "Tabelle")).width("wide").select(Table::ALL.map(|table| (table.key(), words(&table))))}
            {state.from.labelled(tr!("From", "Von")).text_box()}
            {state.to.labelled(tr!("To", "Bis")).also(reversed).text_box()}
            {state.step.labelled(tr!("Step", "Schritt")).width("narrow").text_box()}
            {state.timeout.labelled(tr!("Timeout (ms)", "Timeout (ms)")).text_box()}
            <button type="submit" class="primary">{tr!("Find ranges", "Bereiche suchen")}</button>
            {button(tr!("Stop", "Stopp"), "", move || state.runner.stop())}
            {live(move || can_resume.get().then(|| button(tr!("Continue", "Weitersuchen"), "", move || state.run(state.job.get()))))}
        </form>
        <p class="hint">
            {tr!(
                "It only reads. A range shorter than the step can be missed; a step of 1 misses nothing, but takes longest.",
                "Es wird nur gelesen. Ein Bereich, der kürzer als der Schritt ist, kann übersehen werden; Schritt 1 übersieht nichts, dauert aber am längsten.",
            )}
        </p>
        {alert(state.runner.hindrance())}
        {alert(failure)}
        {live(move || has_job.get().then(|| view! { {progress_bar(share, text)} {range_table(state)} }))}
    }
    .into_any()
}

fn range_table(state: RangeState) -> AnyView {
    let (router, modbus) = (expect_context::<Router>(), expect_context::<ModbusState>());
    let found = Memo::new(move || {
        state.job.read().as_ref().map(|job| (job.unit(), job.span().table(), job.ranges().to_vec()))
    });
    let row = move |unit: Unit, table: Table, range: RangeInclusive<u16>| {
        let (first, last, count) = (*range.start(), *range.end(), range.len());
        let open = move || {
            modbus.unit.set(unit);
            modbus.table.set(table.key());
            modbus.address.set(first);
            modbus.count.set(count);
            router.go(Page::Modbus);
        };
        view! {
            <tr>
                <th scope="row" class="number">{format!("{first} – {last}")}</th>
                <td class="number">{format!("0x{first:04X} – 0x{last:04X}")}</td>
                <td class="number">{format!("{} – {}", table.reference(first), table.reference(last))}</td>
                <td class="number">{count}</td>
                <td><div class="row end">{button(tr!("Open", "Öffnen"), "", open)}</div></td>
            </tr>
        }
    };
    let rows = move || {
        let (unit, table, ranges) = found.get()?;
        Some(ranges.into_iter().map(|range| row(unit, table, range)).collect_view())
    };
    let is_empty = move || found.read().as_ref().is_none_or(|(_, _, ranges)| ranges.is_empty());
    view! {
        <section class="card" aria-label=tr!("Ranges found", "Gefundene Bereiche")>
            <table>
                <thead>
                    <tr>
                        <th class="number">{tr!("Wire addresses", "Telegrammadressen")}</th>
                        <th class="number">"Hex"</th>
                        <th class="number">{tr!("Reference", "Referenz")}</th>
                        <th class="number">{tr!("Count", "Anzahl")}</th>
                        <td></td>
                    </tr>
                </thead>
                <tbody>{live(rows)}</tbody>
            </table>
            {live(move || is_empty().then(|| view! { <p class="empty">{tr!("None so far.", "Bisher keine.")}</p> }))}
        </section>
    }
    .into_any()
}
