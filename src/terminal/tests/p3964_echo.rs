//! 3964R through an adapter that hands back what it sends, and through one that may.

use super::bench::{Bench, p3964};
use super::p3964::{BLOCK, DATA};
use crate::line::{EchoKnowledge, EchoSetting};
use crate::terminal::Priority::{High, Low};
use crate::terminal::*;

/// Asserts what was written, and hands it back if the adapter echoes.
#[track_caller]
fn wrote(bench: &mut Bench, wire: &str, echoes: bool) {
    bench.wrote(wire);
    bench.hear(if echoes { wire } else { "" });
    bench.advance(10);
}

const ADAPTERS: [(EchoSetting, bool, EchoKnowledge); 3] = [
    (EchoSetting::On, true, EchoKnowledge::Present),
    (EchoSetting::Auto, true, EchoKnowledge::Present),
    (EchoSetting::Auto, false, EchoKnowledge::Absent),
];

#[test]
fn sending_works_and_teaches_the_echo() {
    for (priority, (setting, echoes, learned)) in
        [Low, High].iter().flat_map(|p| ADAPTERS.map(|a| (*p, a)))
    {
        let mut bench = Bench::with_echo(p3964(true, priority), setting);
        bench.send(DATA);
        wrote(&mut bench, "02", echoes);
        bench.hear("10");
        wrote(&mut bench, BLOCK, echoes);
        assert_eq!(bench.outcomes(), [], "the DLE in the echo is no acknowledgement");
        bench.hear("10");
        assert_eq!(bench.outcomes(), [Outcome::Acknowledged(3, 1)]);
        assert_eq!(bench.session.echo().knowledge(), learned);
    }
}

#[test]
fn receiving_works_whatever_the_block_begins_with() {
    let blocks = [
        (DATA, BLOCK),
        ("10 41", "10 10 41 10 03 52"),
        ("03 41", "03 41 10 03 51"),
        ("10", "10 10 10 03 13"),
        ("", "10 03 13"),
    ];
    for ((data, block), (setting, echoes, learned)) in
        blocks.iter().flat_map(|b| ADAPTERS.map(|a| (*b, a)))
    {
        let mut bench = Bench::with_echo(p3964(true, Low), setting);
        bench.hear("02");
        wrote(&mut bench, "10", echoes);
        bench.hear(block);
        bench.advance(220);
        wrote(&mut bench, "10", echoes);
        bench.advance(5000);
        bench.wrote("");
        bench.delivered(&[data]);
        assert_eq!(bench.session.echo().knowledge(), learned, "{block}");
    }
}

#[test]
fn the_setting_decides_between_echo_and_conflict() {
    for (setting, wait, answer) in [(EchoSetting::On, 2001, "02"), (EchoSetting::Auto, 108, "10")] {
        let mut bench = Bench::with_echo(p3964(true, Low), setting);
        bench.send(DATA);
        bench.wrote("02");
        bench.hear("02");
        bench.writes_after(wait, answer);
    }
    for setting in [EchoSetting::On, EchoSetting::Auto] {
        let mut bench = Bench::with_echo(p3964(true, Low), setting);
        bench.send(DATA);
        bench.hear("02 02");
        bench.wrote("02 10");
    }
}

#[test]
fn an_echo_alone_is_never_a_success() {
    let cases = [
        (EchoSetting::On, Low, Fault::StxUnanswered),
        (EchoSetting::Auto, Low, Fault::EchoOrPriority),
        (EchoSetting::Auto, High, Fault::EchoOrPriority),
    ];
    for (setting, priority, fault) in cases {
        let mut bench = Bench::with_echo(p3964(true, priority), setting);
        bench.send(DATA);
        for _ in 0..3000 {
            let echo = std::mem::take(&mut bench.written);
            bench.hear_bytes(&echo);
            bench.advance(5);
        }
        assert_eq!(bench.outcomes(), [Outcome::Failed(fault)]);
        assert_eq!(bench.session.deadline(), None);
        bench.delivered(&[]);
    }
}
