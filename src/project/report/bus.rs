//! The report's sections on the bus as a whole.

use super::page::{Cell, Page};
use crate::device::{CouplerSettings, Node, NodeKind, Presence};
use crate::project::{LineQuality, Project};
use crate::text::{Label, say};

pub const UNIT: Label = Label("Unit", "Teilnehmer");
pub const NAME: Label = Label("Name", "Name");
pub const MEASURED: Label = Label("Measured", "Gemessen");
const SETTINGS: Label = Label("Settings", "Einstellung");

pub fn plan_against_finds(page: &mut Page, project: &Project) {
    page.section(Label("Bus plan and devices found", "Busplan und gefundene Geräte"));
    let rows =
        Vec::from_iter(project.bus_plan.nodes().iter().map(|node| node_row(page, project, node)));
    let headings = [
        UNIT,
        NAME,
        Label("Segment", "Segment"),
        Label("Planned", "Geplant"),
        Label("Scan", "Suche"),
        MEASURED,
    ];
    match rows.is_empty() {
        true => page.remark(Label("There is no bus plan.", "Es gibt keinen Busplan.")),
        false => page.table(&headings, &rows),
    }
    for warning in project.bus_plan.warnings() {
        page.warn(&page.words(&warning));
    }
    if project.scans.is_empty() {
        page.remark(Label("The bus was not scanned.", "Der Bus wurde nicht abgesucht."));
    }
    strangers(page, project);
}

fn node_row(page: &mut Page, project: &Project, node: &Node) -> Vec<Cell> {
    let (verdict, stamp) = match project.presence(node) {
        Some((presence, scan)) => {
            let find = scan.found.iter().find(|find| Some(find.unit) == node.unit());
            let doubt = find.and_then(|find| doubt(find.confirmed, find.likely_duplicate));
            let mut text = page.words(&presence);
            let details =
                [find.and_then(|find| find.name.clone()), doubt.map(|doubt| page.words(&doubt))];
            details.iter().flatten().for_each(|detail| text += &format!(" · {detail}"));
            (
                Cell::verdict(presence == Presence::Found && doubt.is_none(), &text),
                page.stamp(scan.stamp),
            )
        }
        None if node.unit().is_none() => Default::default(),
        None => (Cell::open(page.pick("not scanned", "nicht gesucht")), Cell::default()),
    };
    vec![
        Cell::figure(node.unit().map_or("–".into(), |unit| unit.to_string())),
        Cell::text(format!("{} ({})", node.name(), page.words(&node.kind()))),
        Cell::figure(node.segment()),
        Cell::unbroken(node.setup()),
        verdict,
        stamp,
    ]
}

fn doubt(confirmed: bool, likely_duplicate: bool) -> Option<Label> {
    match (confirmed, likely_duplicate) {
        (_, true) => Some(Label("likely a duplicate address", "wohl eine doppelte Adresse")),
        (false, _) => Some(Label("answered only once", "antwortete nur einmal")),
        _ => None,
    }
}

/// Devices outside the plan, each by the last scan that asked for it.
fn strangers(page: &mut Page, project: &Project) {
    let mut rows = Vec::new();
    for (place, scan) in project.scans.iter().enumerate() {
        for find in scan.found.iter().filter(|find| !project.bus_plan.has(find.unit)) {
            let later = project.scans[place + 1..].iter();
            let is_outdated =
                later.filter(|later| later.stamp.demo == scan.stamp.demo).any(|later| {
                    later.has_asked(find.unit, find.line)
                        || later.found.iter().any(|again| again.unit == find.unit)
                });
            if !is_outdated {
                let doubt = doubt(find.confirmed, find.likely_duplicate);
                rows.push(vec![
                    Cell::figure(find.unit),
                    Cell::text(find.name.as_deref().unwrap_or("–")),
                    Cell::unbroken(find.line),
                    doubt
                        .map(|doubt| Cell::verdict(false, &page.words(&doubt)))
                        .unwrap_or_default(),
                    page.stamp(scan.stamp),
                ]);
            }
        }
    }
    if !rows.is_empty() {
        page.heading(page.pick("Found, but not in the plan", "Gefunden, aber nicht im Plan"));
        page.table(&[UNIT, NAME, SETTINGS, Label("Remark", "Hinweis"), MEASURED], &rows);
    }
}

pub fn settings(page: &mut Page, project: &Project) {
    page.section(Label("Settings and switch positions", "Einstellungen und Schalterstellungen"));
    let row = |node: &Node| {
        let NodeKind::Coupler(coupler) = node.kind() else { return None };
        let switches = match coupler.switches_for(node.unit()?) {
            Ok(switches) => Cell::switches(switches.tens(), switches.ones()),
            Err(fault) => Cell::verdict(false, &page.words(&fault)),
        };
        let frame = Some(node.setup().line.frame.into());
        let wanted = CouplerSettings { frame, ..CouplerSettings::answering_at(node.setup()) };
        let codes = match coupler.plan(&CouplerSettings::factory(), &wanted, false) {
            Ok(plan) if plan.steps.is_empty() => {
                Cell::text(page.pick("none needed", "keine nötig"))
            }
            Ok(plan) => {
                let codes = plan.steps.iter().map(|step| {
                    format!(
                        "{}/{} ({})",
                        step.switches.tens(),
                        step.switches.ones(),
                        page.words(&step.setting)
                    )
                });
                Cell::text(codes.collect::<Vec<_>>().join("\n"))
            }
            Err(fault) => Cell::verdict(false, &page.words(&fault)),
        };
        let name = format!("{} ({})", node.name(), coupler.name());
        Some(vec![Cell::text(name), switches, Cell::unbroken(node.setup()), codes])
    };
    let rows = Vec::from_iter(project.bus_plan.nodes().iter().filter_map(row));
    if rows.is_empty() {
        return page.remark(Label(
            "The plan has no device with rotary switches.",
            "Der Plan enthält kein Gerät mit Drehschaltern.",
        ));
    }
    page.remark(Label(
        "These follow from the plan, and were not read from the devices. A replacement as delivered needs the codes in this order, each with a power cycle, and then its address. A BK7300 takes codes only with nothing but its end terminal plugged in.",
        "Diese Angaben folgen aus dem Plan und wurden nicht aus den Geräten gelesen. Ein Ersatzgerät im Lieferzustand braucht die Codes in dieser Reihenfolge, jeweils mit Aus- und Einschalten, und dann seine Adresse. Ein BK7300 nimmt Codes nur an, wenn allein die Endklemme steckt.",
    ));
    let headings = [
        NAME,
        Label("Address switches", "Adressschalter"),
        SETTINGS,
        Label("Codes (x10/x1)", "Codes (x10/x1)"),
    ];
    page.table(&headings, &rows);
}

pub fn line_quality(page: &mut Page, project: &Project) {
    page.section(Label("Line quality", "Leitungsqualität"));
    match project.line_quality.is_empty() {
        true => page.remark(Label("Not measured.", "Nicht gemessen.")),
        false => page.remark(Label(
            "Response times run from the end of a request to the start of its reply, and include the adapter's delay. Scans are not counted.",
            "Antwortzeiten reichen vom Ende einer Anfrage bis zum Beginn der Antwort und enthalten die Verzögerung des Adapters. Suchläufe zählen nicht mit.",
        )),
    }
    project.line_quality.iter().for_each(|quality| quality_table(page, quality));
}

fn quality_table(page: &mut Page, quality: &LineQuality) {
    let (language, LineQuality { line, seconds, .. }) = (page.language, quality);
    let length = format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let text = match quality.monitored {
        true => say!(
            language,
            "Another master's traffic at {line}, for {length} h from",
            "Verkehr eines anderen Masters bei {line}, {length} h lang ab",
        ),
        false => say!(
            language,
            "Our own requests at {line}, for {length} h from",
            "Eigene Anfragen bei {line}, {length} h lang ab",
        ),
    };
    page.measured(&text, quality.stamp);
    let millis =
        |micros: u32| format!("{}{}{}", micros / 1000, language.pick('.', ','), micros / 100 % 10);
    let rows = quality.units.iter().map(|unit| {
        let counts = [unit.requests, unit.no_answers, unit.exceptions, unit.bad].map(Cell::figure);
        let times = unit.response_us.map_or("–".into(), |times| times.map(millis).join(" / "));
        [&[Cell::figure(unit.unit)], &counts[..], &[Cell::figure(times)]].concat()
    });
    let headings = [
        UNIT,
        Label("Requests", "Anfragen"),
        Label("No answer", "Keine Antwort"),
        Label("Exceptions", "Ausnahmen"),
        Label("Damaged", "Beschädigt"),
        Label("Response, ms (min / mean / max)", "Antwortzeit, ms (min / Mittel / max)"),
    ];
    page.table(&headings, &Vec::from_iter(rows));
}
