//! The blink-code decoder, and what the status LEDs mean.

use std::time::Duration;

use baudwerk::device::station::{BlinkCode, Blinker, Head, status_leds};
use baudwerk::text::parse_number;

use super::StationState;
use super::rail::{by_extension, by_position, rail};
use crate::language::{self, words};
use crate::prelude::*;
use crate::ui::{Field, area, cell, note, optional, switch, table};

const TICK: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
pub struct BlinkForm {
    blinker: Field<Blinker>,
    code: Field<u8>,
    argument: Field<u8>,
    units: Field<Option<u8>>,
    device: Field<usize>,
}

impl BlinkForm {
    pub fn new() -> Self {
        Self {
            blinker: Field::new("bk7300", |key| {
                Ok(if key == "box" { Blinker::CouplerBox } else { Blinker::Bk7300 })
            }),
            code: Field::new("4", |text| parse_number(text, 0..=20)),
            argument: Field::new("2", |text| parse_number(text, 0..=64)),
            units: Field::new("", |text| optional(text, |text| parse_number(text, 0..=9))),
            device: Field::new("0", |key| parse_number(key, 0..=u8::MAX).map(usize::from)),
        }
    }

    fn code(self) -> Option<BlinkCode> {
        let units =
            if self.blinker.get()? == Blinker::CouplerBox { self.units.get()? } else { None };
        Some(BlinkCode { code: self.code.get()?, argument: self.argument.get()?, units })
    }
}

pub fn leds(state: StationState) -> AnyView {
    let form = state.blink;
    let blinkers = [("bk7300", "BK7300".to_owned()), ("box", tr!("Coupler Box", "Koppler Box"))];
    let third_run = move || {
        (form.blinker.get() == Some(Blinker::CouplerBox))
            .then(|| form.units.labelled(tr!("Third run", "Dritte Folge")).text_box())
    };
    let decoder = view! {
        <p class="hint">
            {tr!(
                "The red I/O LED flickers fast, then flashes slowly in runs. Count each run. If it never pauses, enter 0 as the first.",
                "Die rote I/O-LED flackert schnell und blinkt dann langsam in Folgen. Jede Folge zählen. Pausiert sie nie, als erste 0 eingeben.",
            )}
        </p>
        <div class="row top">
            {form.blinker.labelled(tr!("Flashing device", "Blinkendes Gerät")).width("medium").select(blinkers)}
            {form.code.labelled(tr!("First run", "Erste Folge")).text_box()}
            {form.argument.labelled(tr!("Second run", "Zweite Folge")).text_box()}
            {live(third_run)}
        </div>
        {live(move || form.code().map(flashing))}
        {live(move || diagnosis(state))}
    };
    let devices =
        status_leds().iter().enumerate().map(|(index, (name, _))| (index, (*name).to_owned()));
    let meanings = move || {
        let (_, meanings) = status_leds().get(form.device.get()?)?;
        let rows = meanings
            .iter()
            .map(|led| vec![cell("", words(&led.seen)), cell("", words(&led.meaning))]);
        Some(table(
            vec![tr!("What you see", "Anzeige"), tr!("What it means", "Bedeutung")],
            rows.collect(),
        ))
    };
    let lookup = view! { {form.device.labelled(tr!("Device", "Gerät")).width("wide").select(devices)} {live(meanings)} };
    view! {
        <div class="columns">
            <div class="stack">{area(tr!("Blink code", "Blinkcode"), decoder.into_any())}</div>
            <div class="stack">{area(tr!("Status LEDs", "Status-LEDs"), lookup.into_any())}</div>
        </div>
    }
    .into_any()
}

/// The LED as it would flash, beside a strip that shows the same at a glance.
fn flashing(code: BlinkCode) -> AnyView {
    let pattern = code.pattern();
    let wants_calm = window()
        .match_media("(prefers-reduced-motion: reduce)")
        .ok()
        .flatten()
        .is_some_and(|query| query.matches());
    let (is_playing, tick) = (RwSignal::new(!wants_calm), RwSignal::new(0));
    if let Ok(timer) = set_interval_with_handle(
        move || *tick.write() += usize::from(is_playing.get_untracked()),
        TICK,
    ) {
        on_cleanup(move || timer.clear());
    }
    let ticks = |time: Duration| (time.as_millis() / TICK.as_millis()) as usize;
    let levels: Vec<bool> =
        pattern.iter().flat_map(|(lit, time)| std::iter::repeat_n(*lit, ticks(*time))).collect();
    let span = |(lit, time): &(bool, Duration)| view! { <span class:lit=*lit style:flex-grow=ticks(*time).to_string()></span> };
    view! {
        <div class="row">
            <span class="error-led" class:lit=move || levels[tick.get() % levels.len()] aria-hidden="true"></span>
            <div class="flashes grow" aria-hidden="true">{pattern.iter().map(span).collect_view()}</div>
            {switch(tr!("Flash", "Blinken"), is_playing.into(), move |on| is_playing.set(on))}
        </div>
    }
    .into_any()
}

fn diagnosis(state: StationState) -> Option<AnyView> {
    let (blinker, plan) = (state.blink.blinker.get()?, state.plan.get());
    // A Coupler Box's own I/O is the first of its modules, and no extension.
    let (head, own) =
        if blinker == Blinker::CouplerBox { (Head::CouplerBox, 1) } else { (Head::Bk7300, 0) };
    let is_listed = plan.head == head && plan.modules().len() > own;
    let extensions = is_listed.then(|| plan.modules().len() - own);
    let Some(diagnosis) = state.blink.code()?.diagnose(blinker, extensions, language::current())
    else {
        return Some(note(
            "warning",
            tr!(
                "The manual lists no such code for this device. Count again.",
                "Das Handbuch kennt für dieses Gerät keinen solchen Code. Erneut zählen."
            ),
        ));
    };
    let marked = diagnosis.position.map(|position| position - 1 + own);
    let place = if own == 0 { by_position } else { by_extension };
    let drawing = marked
        .filter(|_| is_listed)
        .map(|marked| rail(&plan, place, Signal::stored(Some(marked)), None));
    Some(view! { <div class="note problem"><p><b>{diagnosis.cause}</b></p><p>{diagnosis.remedy}</p></div> {drawing} }.into_any())
}
