//! The stored form of a plan: a header line, then one line of tab-separated columns for each node.
//!
//! Stored plans outlive releases. A change that an older reader would get wrong needs a new version.

use std::fmt;
use std::str::FromStr;

use super::{BusPlan, Node, NodeKind};
use crate::device::{Remark, remark};
use crate::line::LineSettings;
use crate::protocol::modbus::{Setup, Unit};
use crate::text::{excerpt, parse_number};

const HEADER: &str = "baudwerk-bus-plan 1";

impl fmt::Display for BusPlan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{HEADER}")?;
        for Node { name, kind, unit, segment, setup } in &self.0 {
            let unit = unit.map_or("-".to_owned(), |unit| unit.to_string());
            let (kind, mode) = (kind.key(), setup.mode.key());
            let LineSettings { baud, frame, .. } = setup.line;
            writeln!(formatter, "{kind}\t{unit}\t{segment}\t{baud}\t{frame}\t{mode}\t{name}")?;
        }
        Ok(())
    }
}

impl FromStr for BusPlan {
    type Err = Remark;

    fn from_str(text: &str) -> Result<Self, Remark> {
        let mut lines = text.lines();
        let header = lines.next().unwrap_or_default();
        if header != HEADER {
            let header = excerpt(header);
            return Err(remark!(
                "It starts with “{header}”, not “{HEADER}”.",
                "Er beginnt mit „{header}“ statt „{HEADER}“.",
            ));
        }
        let mut plan = Self::default();
        for (number, line) in (2..).zip(lines).filter(|(_, line)| !line.is_empty()) {
            let added = node(line).and_then(|node| plan.add(node));
            added.map_err(|fault| fault.about(&remark!("Line {number}", "Zeile {number}")))?;
        }
        Ok(plan)
    }
}

fn node(line: &str) -> Result<Node, Remark> {
    let columns: Vec<&str> = line.split('\t').collect();
    let [kind, unit, segment, baud, frame, mode, name] = columns[..] else {
        let count = columns.len();
        return Err(remark!("{count} columns instead of 7.", "{count} statt 7 Spalten."));
    };
    let kind: NodeKind = kind.parse()?;
    let unit = if kind.has_address() { unit.parse()? } else { Unit::BROADCAST };
    let setup = Setup::new(LineSettings::new(baud.parse()?, frame.parse()?), mode.parse()?);
    Ok(Node::new(name, kind, unit, parse_number(segment, 0..=u8::MAX)?, setup)?)
}
