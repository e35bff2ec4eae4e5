//! A station and its notes as they are kept in the browser.

use std::collections::{BTreeMap, BTreeSet};

use super::{Head, Mapping, Station};

const FORMAT: &str = "baudwerk-station 1";

/// What the technician has noted about channels, by [`Channel::key`](super::Channel::key).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StationNotes {
    /// Their names.
    pub names: BTreeMap<String, String>,
    /// Those that have passed the I/O check.
    pub checked: BTreeSet<String>,
}

impl Station {
    /// The station and its notes as text for storage.
    pub fn to_text(&self, notes: &StationNotes) -> String {
        let Mapping { complete, motorola, aligned } = self.mapping;
        let options = [(complete, "complete"), (motorola, "motorola"), (aligned, "aligned")];
        let mut lines = vec![FORMAT.to_owned(), format!("head {}", self.head.name())];
        lines.extend(
            options.iter().filter(|(is_set, _)| *is_set).map(|(_, name)| format!("mapping {name}")),
        );
        lines.extend(self.modules().iter().map(|module| format!("module {module}")));
        lines.extend(
            notes
                .names
                .iter()
                .map(|(key, name)| format!("name {key} {}", name.replace(char::is_control, " "))),
        );
        lines.extend(notes.checked.iter().map(|key| format!("checked {key}")));
        lines.join("\n")
    }

    /// Reads what [`Self::to_text`] wrote. Anything else, such as a later version, gives `None`.
    pub fn from_text(text: &str) -> Option<(Self, StationNotes)> {
        let mut lines = text.lines();
        lines.next().filter(|first| *first == FORMAT)?;
        let (mut station, mut notes, mut modules) =
            (Self::default(), StationNotes::default(), Vec::new());
        for line in lines {
            match line.split_once(' ')? {
                ("head", name) => {
                    station.head = *Head::ALL.iter().find(|head| head.name() == name)?
                }
                ("mapping", "complete") => station.mapping.complete = true,
                ("mapping", "motorola") => station.mapping.motorola = true,
                ("mapping", "aligned") => station.mapping.aligned = true,
                ("module", module) => modules.push(module.parse().ok()?),
                ("name", entry) => notes
                    .names
                    .extend(entry.split_once(' ').map(|(key, name)| (key.into(), name.into()))),
                ("checked", key) => notes.checked.extend([key.into()]),
                _ => return None,
            }
        }
        station.set_modules(modules).ok()?;
        Some((station, notes))
    }
}
