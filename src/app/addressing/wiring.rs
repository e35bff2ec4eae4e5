//! Connectors, drawn with their pins.

use baudwerk::device::{Connector, Pin, Shape};

use crate::language::words;
use crate::prelude::*;
use crate::ui::{cell, note, table, tabs};

/// The outline as an SVG path, and the centre of each pin from 1.
fn geometry(shape: Shape) -> (&'static str, &'static [(u16, u16)]) {
    match shape {
        Shape::M12 => (
            "M110 21a80 80 0 1 0 20 0v-11h-20z",
            &[(88, 68), (152, 68), (152, 132), (88, 132), (120, 100)],
        ),
        Shape::DSub9 => (
            "M20 45h200q16 0 13 16l-15 80q-3 14-17 14h-162q-14 0-17-14l-15-80q-3-16 13-16z",
            &[
                (200, 78),
                (160, 78),
                (120, 78),
                (80, 78),
                (40, 78),
                (180, 122),
                (140, 122),
                (100, 122),
                (60, 122),
            ],
        ),
        _ => (
            "M68 4h104v192h-104z",
            &[
                (96, 31),
                (96, 77),
                (96, 123),
                (96, 169),
                (144, 31),
                (144, 77),
                (144, 123),
                (144, 169),
            ],
        ),
    }
}

pub fn wiring(chosen: RwSignal<usize>) -> AnyView {
    let names = Connector::ALL.iter().map(|connector| connector.name.to_owned()).collect();
    view! {
        <div class="choices">{tabs(names, chosen)}</div>
        <section class="stack" aria-label=tr!("Pin assignment", "Pinbelegung")>
            {live(move || Connector::ALL.get(chosen.get()).map(details))}
        </section>
    }
    .into_any()
}

fn details(connector: &Connector) -> AnyView {
    let row = |pin: &Pin| {
        vec![cell("mono", pin.number), cell("mono", pin.signal), cell("", words(&pin.purpose))]
    };
    let headings = vec!["Pin".into(), "Signal".into(), tr!("Use", "Zweck")];
    view! {
        <div class="row top">
            <figure class="connector">
                {picture(connector)}
                <figcaption class="hint">{tr!(
                    "Schematic, from the front; filled pins carry data. Go by the numbers on the device.",
                    "Schematisch, von vorn; gefüllte Pins führen Daten. Maßgeblich sind die Nummern am Gerät.",
                )}</figcaption>
            </figure>
            <div class="pins">{table(headings, connector.pins.iter().map(row).collect())}</div>
        </div>
        <p><b>{tr!("Termination: ", "Abschluss: ")}</b>{words(&connector.termination)}</p>
        <p><b>{tr!("Length: ", "Länge: ")}</b>{words(&connector.length)}</p>
        {note("warning", words(&connector.caution))}
    }
    .into_any()
}

fn picture(connector: &Connector) -> AnyView {
    let (outline, centres) = geometry(connector.shape);
    let pin = |(number, &(x, y)): (u8, &(u16, u16))| {
        let class = match connector.pins.iter().find(|pin| pin.number == number) {
            Some(pin) if pin.is_data => "data",
            Some(_) => "used",
            None => "unused",
        };
        view! { <g class=class transform=format!("translate({x} {y})")><circle r="16" /><text y="5">{number}</text></g> }
    };
    view! {
        <svg viewBox="0 0 240 200" role="img" aria-label=connector.name>
            <path d=outline />
            {(1..).zip(centres).map(pin).collect_view()}
        </svg>
    }
    .into_any()
}
