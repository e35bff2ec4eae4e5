//! The nodes that are meant to be on a bus, checked against its limits and against a scan.

mod format;
mod node;

#[cfg(test)]
mod tests;

pub use node::{Node, NodeKind};

use super::remark::listed;
use super::{CouplerSettings, Remark, remark};
use crate::protocol::modbus::{RequestError, Setup, Unit};
use crate::text::{Language, Worded, say};

/// The limits of the Fieldbus Box's manual. Repeaters count.
const NODES_PER_SEGMENT: usize = 32;
const NODES_PER_BUS: usize = 69;
/// More than any Modbus line can address.
const MAX_NODES: usize = 300;

/// A list of nodes. It may break the rules, which [`BusPlan::warnings`] then names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BusPlan(Vec<Node>);

/// What a scan says about a planned node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Presence {
    /// Its address answered on the planned settings.
    Found,
    /// Its address answered on these other settings.
    Elsewhere(Setup),
    /// The scan has no answer from its address.
    Missing,
}

impl Worded for Presence {
    fn words(&self, language: Language) -> String {
        match self {
            Self::Found => say!(language, "found", "gefunden"),
            Self::Elsewhere(setup) => say!(language, "answers on {setup}", "antwortet mit {setup}"),
            Self::Missing => say!(language, "not found", "nicht gefunden"),
        }
    }
}

impl BusPlan {
    /// The nodes, by segment and address.
    pub fn nodes(&self) -> &[Node] {
        &self.0
    }

    /// Adds a node, unless the plan is full.
    pub fn add(&mut self, node: Node) -> Result<(), Remark> {
        if self.0.len() >= MAX_NODES {
            return Err(remark!(
                "A plan holds at most {MAX_NODES} nodes.",
                "Ein Plan fasst höchstens {MAX_NODES} Teilnehmer.",
            ));
        }
        let order = |node: &Node| (node.segment, node.unit);
        self.0.insert(self.0.partition_point(|other| order(other) <= order(&node)), node);
        Ok(())
    }

    /// Takes out one node that equals `node`.
    pub fn remove(&mut self, node: &Node) {
        if let Some(index) = self.0.iter().position(|other| other == node) {
            self.0.remove(index);
        }
    }

    /// The lowest address above `unit` that no node has.
    pub fn next_free(&self, unit: Unit) -> Option<Unit> {
        (unit.0.checked_add(1)?..=247).map(Unit).find(|&unit| !self.has(unit))
    }

    /// Everything that would keep this bus from working.
    pub fn warnings(&self) -> Vec<Remark> {
        let mut warnings = self.duplicates();
        warnings.extend(self.crowding());
        warnings.extend(self.mixed_settings());
        for node in &self.0 {
            let fault = node.fault().or_else(|| {
                (!node.setup.is_workable()).then(|| Remark::of(&RequestError::RtuNeedsEightBits))
            });
            warnings.extend(fault.map(|fault| fault.about(&Remark::plain(&node.name))));
        }
        warnings
    }

    /// What the units and settings that a scan has `found` say about each node with an address.
    pub fn presence(node: &Node, found: &[(Unit, Setup)]) -> Option<Presence> {
        let unit = node.unit?;
        let mut setups = found.iter().filter(|find| find.0 == unit).map(|find| find.1);
        let seen = CouplerSettings::answering_at;
        Some(match setups.clone().next() {
            _ if setups.any(|setup| seen(setup) == seen(node.setup)) => Presence::Found,
            Some(setup) => Presence::Elsewhere(setup),
            None => Presence::Missing,
        })
    }

    /// Whether a device that answers as `unit` is in the plan.
    pub fn has(&self, unit: Unit) -> bool {
        self.at(unit).next().is_some()
    }

    fn at(&self, unit: Unit) -> impl Iterator<Item = &Node> {
        self.0.iter().filter(move |node| node.unit == Some(unit))
    }

    fn duplicates(&self) -> Vec<Remark> {
        let shared = (0..=u8::MAX).map(Unit).filter(|&unit| self.at(unit).count() > 1);
        let warning = |unit| {
            let names = listed(self.at(unit).map(|node| &node.name));
            remark!(
                "Duplicate address {unit}: {names}. Their replies would collide.",
                "Adresse {unit} ist mehrfach vergeben: {names}. Die Antworten würden kollidieren.",
            )
        };
        shared.map(warning).collect()
    }

    fn crowding(&self) -> Vec<Remark> {
        let mut warnings = Vec::new();
        for segment in 1..=Node::MAX_SEGMENT + 1 {
            let count = self.0.iter().filter(|node| node.loads(segment)).count();
            if count > NODES_PER_SEGMENT {
                warnings.push(remark!(
                    "Segment {segment} has {count} nodes, more than {NODES_PER_SEGMENT}. Split it with a repeater.",
                    "Segment {segment} hat {count} Teilnehmer, mehr als {NODES_PER_SEGMENT}. Mit einem Repeater aufteilen.",
                ));
            }
        }
        let count = self.0.len();
        if count > NODES_PER_BUS {
            warnings.push(remark!(
                "The bus has {count} nodes, more than {NODES_PER_BUS}. Move some to a second line.",
                "Der Bus hat {count} Teilnehmer, mehr als {NODES_PER_BUS}. Einige auf eine zweite Leitung legen.",
            ));
        }
        warnings
    }

    fn mixed_settings(&self) -> Option<Remark> {
        let talkers = || self.0.iter().filter(|node| node.kind != NodeKind::Repeater);
        let share = |node: &&Node| talkers().filter(|other| other.setup == node.setup).count();
        let usual = talkers().rev().max_by_key(share)?.setup;
        let others = talkers().filter(|node| node.setup != usual);
        let others = listed(others.map(|node| format!("{} ({})", node.name, node.setup)));
        (!others.is_empty()).then(|| {
            remark!(
                "Mixed settings: a master on {usual} does not match {others}.",
                "Gemischte Einstellungen: Ein Master mit {usual} passt nicht zu {others}.",
            )
        })
    }
}
