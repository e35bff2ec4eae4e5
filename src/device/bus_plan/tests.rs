use super::*;

/// Never edit this text: plans that users have stored look like it.
const VERSION_1: &str = "baudwerk-bus-plan 1\n\
    master\t-\t1\t9600\t8N1\trtu\tPLC\n\
    bk7300\t11\t1\t9600\t8N1\trtu\tSchrank Süd\n\
    b730\t34\t2\t19200\t8E1\tascii\tConveyor <b>\n";

fn plan(rows: impl IntoIterator<Item = String>) -> BusPlan {
    let rows: String = rows.into_iter().map(|row| row.replace(' ', "\t") + "\n").collect();
    format!("baudwerk-bus-plan 1\n{rows}").parse().unwrap()
}

fn slaves(units: std::ops::RangeInclusive<u8>, segment: u8) -> impl Iterator<Item = String> {
    units.map(move |unit| format!("other {unit} {segment} 9600 8N1 rtu n{unit}"))
}

#[test]
fn a_stored_plan_opens_and_is_written_back_unchanged() {
    let stored: BusPlan = VERSION_1.parse().unwrap();
    assert_eq!(stored.nodes()[2].setup().to_string(), "19200 8E1 ASCII");
    assert_eq!(stored.nodes()[1].name(), "Schrank Süd");
    assert_eq!(stored.to_string(), VERSION_1);
}

#[test]
fn a_damaged_or_newer_plan_is_refused_with_the_place() {
    let fault = |old, new| VERSION_1.replace(old, new).parse::<BusPlan>().unwrap_err().to_string();
    assert!(fault("plan 1", "plan 2").contains("“baudwerk-bus-plan 2”"));
    assert!(fault("\t34", "\t0").starts_with("Line 4: 0 is out of range"));
}

#[test]
fn a_name_cannot_break_the_format() {
    let node = |name: &str| Node::new(name, NodeKind::Other, Unit(1), 1, Setup::default());
    assert_eq!(node("a\tb\nc").unwrap().name(), "a b c");
    assert!(node(" ").is_err() && node(&"x".repeat(61)).is_err());
}

#[test]
fn limits_are_warned_of_from_one_node_too_many() {
    assert_eq!(plan(slaves(1..=32, 1)).warnings(), []);
    assert!(listed(plan(slaves(1..=33, 1)).warnings()).starts_with("Segment 1 has 33 nodes"));
    let repeated = plan(slaves(1..=32, 2).chain(["repeater - 1 9600 8N1 rtu R".into()]));
    assert!(listed(repeated.warnings()).starts_with("Segment 2 has 33 nodes"));
    let bus = |last| plan(slaves(1..=30, 1).chain(slaves(31..=60, 2)).chain(slaves(61..=last, 3)));
    assert_eq!(bus(69).warnings(), []);
    assert!(listed(bus(70).warnings()).starts_with("The bus has 70 nodes"));
}

#[test]
fn duplicates_mixed_settings_and_impossible_devices_are_named() {
    let extra = [
        "other 2 2 9600 8N1 rtu twin",
        "b730 70 1 9600 8N1 rtu box",
        "bk7300 9 1 57600 8N1 rtu bk",
    ];
    let warnings = listed(plan(slaves(1..=3, 1).chain(extra.map(String::from))).warnings());
    assert!(warnings.contains("Duplicate address 2: n2, twin."));
    assert!(warnings.contains("on 9600 8N1 RTU does not match bk (57600 8N1 RTU)."));
    assert!(warnings.contains("box: 70 is not an address"));
    assert!(warnings.contains("bk: This device does not support 57600 baud"));
}

#[test]
fn a_scan_is_compared_without_the_stop_bits() {
    let planned = plan(slaves(1..=3, 1));
    let seen = plan(["other 1 1 9600 8N2 rtu a", "other 2 1 9600 8E1 rtu b"].map(String::from));
    let found = Vec::from_iter(seen.nodes().iter().map(|node| (node.unit.unwrap(), node.setup)));
    let presence = planned.nodes().iter().map(|node| BusPlan::presence(node, &found).unwrap());
    let expected = [Presence::Found, Presence::Elsewhere(found[1].1), Presence::Missing];
    assert_eq!(Vec::from_iter(presence), expected);
    assert_eq!(planned.next_free(Unit(1)), Some(Unit(4)));
}
