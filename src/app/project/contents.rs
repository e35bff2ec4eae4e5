//! What the open project holds, with a way to each part, and a way to delete what should not be reported.

use std::rc::Rc;

use baudwerk::project::{Project, Stamp};

use super::{ProjectState, item};
use crate::link::Page;
use crate::prelude::*;
use crate::ui::{area, date_and_time, named_button};

/// A part that can be deleted: its name, and what is said beside it.
type Row = (String, String);

pub fn contents(state: ProjectState) -> AnyView {
    // Typing in the project's fields must not rebuild the button that is about to be clicked.
    let rows =
        Memo::new(move || state.work.with(|project| (overview(project), deletable(project))));
    let body = live(move || {
        let (overview, deletable) = rows.get();
        let link = |(page, text): (Page, String)| {
            view! { <li><a href=format!("#/{}", page.key())>{text}</a></li> }.into_any()
        };
        let row = |(part, (name, detail)): (Part, Row)| {
            let what = format!("{name}, {detail}");
            let delete = named_button(tr!("Delete", "Löschen"), &what.clone(), move || {
                part.delete(state, what.clone());
            });
            item(name, detail, vec![delete])
        };
        let (links, rows) = (
            Vec::from_iter(overview.into_iter().map(link)),
            Vec::from_iter(deletable.into_iter().map(row)),
        );
        view! { <ul class="project-overview">{links}</ul><ul class="item-list">{rows}</ul> }
            .into_any()
    });
    area(tr!("Contents", "Inhalt"), body)
}

fn overview(project: &Project) -> Vec<(Page, String)> {
    let (nodes, telegrams) = (project.bus_plan.nodes().len(), project.telegrams.telegrams().len());
    let points: usize = project.maps.iter().map(|map| map.points().len()).sum();
    vec![
        (Page::Addressing, tr!("Planned nodes: {nodes}", "Geplante Teilnehmer: {nodes}")),
        (Page::Map, tr!("Points in maps: {points}", "Datenpunkte: {points}")),
        (Page::Terminal, tr!("Named telegrams: {telegrams}", "Benannte Telegramme: {telegrams}")),
        (Page::Simulator, tr!("Simulator set-up", "Simulator-Einrichtung")),
    ]
}

/// A place in one of the project's lists.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Station(usize),
    Backup(usize),
    Scan(usize),
    LineQuality(usize),
}

fn when(stamp: Stamp) -> String {
    let time = date_and_time(stamp.at);
    if stamp.demo { tr!("{time}, demo bus", "{time}, Demo-Bus") } else { time }
}

fn deletable(project: &Project) -> Vec<(Part, Row)> {
    let mut rows = Vec::new();
    for (place, record) in project.stations().iter().enumerate() {
        let (unit, head, ticks) =
            (record.unit(), record.station().head.name(), record.notes().checked.len());
        let detail = tr!("{head}, channels ticked: {ticks}", "{head}, Kanäle abgehakt: {ticks}");
        rows.push((Part::Station(place), (format!("Station {unit}"), detail)));
    }
    for (place, backup) in project.backups.iter().enumerate().rev() {
        let (module, unit, position) = (&backup.module, backup.unit, backup.position);
        let name = tr!(
            "Registers of {module} at place {position} of station {unit}",
            "Register der {module} auf Platz {position} der Station {unit}",
        );
        rows.push((Part::Backup(place), (name, when(backup.stamp))));
    }
    for (place, scan) in project.scans.iter().enumerate().rev() {
        let count = scan.count();
        let name = tr!("Scan, devices found: {count}", "Suche, Geräte gefunden: {count}");
        rows.push((Part::Scan(place), (name, when(scan.stamp))));
    }
    for (place, quality) in project.line_quality.iter().enumerate().rev() {
        let line = quality.line;
        let name = match quality.monitored {
            true => {
                tr!("Line quality at {line}, monitored", "Leitungsqualität bei {line}, mitgehört")
            }
            false => tr!("Line quality at {line}", "Leitungsqualität bei {line}"),
        };
        rows.push((Part::LineQuality(place), (name, when(quality.stamp))));
    }
    rows
}

impl Part {
    fn delete(self, state: ProjectState, what: String) {
        match self {
            Self::Station(place) => {
                let Some(record) = state.work.read().stations().get(place).cloned() else { return };
                let unit = record.unit();
                let undo = Rc::new(move |project: &mut Project| {
                    *project.station_mut(unit) = record.clone()
                });
                state.delete(what, &|project| project.remove_station(unit), undo);
                state.keeper.tell_followers();
            }
            Self::Backup(place) => take_out(state, what, place, |project| &mut project.backups),
            Self::Scan(place) => take_out(state, what, place, |project| &mut project.scans),
            Self::LineQuality(place) => {
                take_out(state, what, place, |project| &mut project.line_quality);
            }
        }
    }
}

fn take_out<T: Clone + 'static>(
    state: ProjectState,
    what: String,
    place: usize,
    list: fn(&mut Project) -> &mut Vec<T>,
) {
    let Some(taken) = list(&mut state.work.write_untracked()).get(place).cloned() else { return };
    let undo = Rc::new(move |project: &mut Project| {
        let list = list(project);
        list.insert(place.min(list.len()), taken.clone());
    });
    state.delete(what, &|project| drop(list(project).remove(place)), undo);
}
