use super::bench::{Bench, station};
use crate::device::station::Mapping;
use crate::job::station::StationReport::{Done, Fault, Register, Table};
use crate::job::station::access::Access;
use crate::job::station::link::Link;
use crate::job::station::{RegisterPath, RegisterTarget, StationFault, StationTask};
use crate::protocol::modbus::{Model, Reply, Request, Unit};

const COMPLETE: Mapping = Mapping { complete: true, motorola: false, aligned: false };

fn target_of(
    modules: &str,
    mapping: Mapping,
    position: usize,
    channel: u8,
    by_control_byte: bool,
) -> (Bench, RegisterTarget) {
    let station = station(modules, mapping);
    (
        Bench::new(&station),
        RegisterTarget::of(&station, position, channel, by_control_byte).unwrap(),
    )
}

#[test]
fn writing_r32_follows_the_manuals_example_byte_for_byte() {
    let (mut bench, target) = target_of("KL6041/3", Mapping::default(), 0, 0, true);
    bench.model.terminals[0].high_byte_first = true;
    let reports = bench.run(StationTask::WriteRegisters(target, vec![(32, 0x0002)]));
    assert_eq!(reports, [Register(8, 6041), Register(32, 2), Done]);
    let bytes = |words: Vec<u16>| [words[0] as u8, (words[0] >> 8) as u8, words[1] as u8];
    let example =
        [[0xDF, 0x12, 0x35], [0x9F, 0, 0], [0xE0, 0x00, 0x02], [0xA0, 0, 0], [0xDF, 0x00, 0x00]];
    let sent: Vec<[u8; 3]> = bench.writes().into_iter().map(bytes).collect();
    assert_eq!(sent, [&[[0x88, 0, 0]][..], &example, &[[0x9F, 0, 0], [0, 0, 0]]].concat());
}

#[test]
fn the_model_answers_as_in_the_manuals_examples() {
    let mut bench = Bench::new(&station("KL3204", COMPLETE));
    bench.model.terminals[0].high_byte_first = true;
    let mut exchange = |[control, first, second]: [u8; 3]| {
        let values = vec![u16::from_le_bytes([control, first]), second.into()];
        bench
            .model
            .answer(&Request::WriteRegisters { address: 0x800, values }, Default::default())
            .unwrap();
        let read =
            Request::Read { table: crate::protocol::modbus::Table::Input, address: 0, count: 2 };
        let Ok(Reply::Registers(words)) = bench.model.answer(&read, Default::default()) else {
            panic!()
        };
        [words[0] as u8, (words[0] >> 8) as u8, words[1] as u8]
    };
    assert_eq!(exchange([0x88, 0, 0]), [0x88, 0x0C, 0x84]);
    assert_eq!(exchange([0x89, 0, 0]), [0x89, 0x33, 0x41]);
    assert_eq!(exchange([0xE0, 0x00, 0x07])[0], 0xA0);
    assert_eq!(exchange([0xA0, 0, 0]), [0xA0, 0, 0], "write-protected");
    assert_eq!(exchange([0xDF, 0x12, 0x35])[0], 0x9F);
    assert_eq!(exchange([0x9F, 0, 0]), [0x9F, 0x12, 0x35]);
    exchange([0xE0, 0x00, 0x02]);
    assert_eq!(exchange([0xA0, 0, 0]), [0xA0, 0x00, 0x02]);
}

#[test]
fn the_plc_interface_is_driven_as_in_the_application_note() {
    let mut bench = Bench::new(&station("KL2502 KL1104", Mapping::default()));
    let bus = bench.bus.clone();
    let link = Link::new(&bus, Unit(1));
    let entry = bench
        .drive(async { Access::new(&link, RegisterPath::PlcInterface(0, 9)).read(1, false).await });
    assert_eq!(entry.unwrap(), 0x09C6);
    assert_eq!(bench.writes().concat(), [0x0081, 0x0988, 0x0191, 0x0018, 0x0021]);
    assert_eq!(
        bench.lossy().run(StationTask::ReadTable(9, 255)),
        [Table(9, vec![7300, 2502, 0x8401]), Done]
    );
}

#[test]
fn registers_are_reached_in_every_mapping_and_byte_order_on_a_lossy_line_and_outputs_come_back() {
    for options in 0..16 {
        let [motorola, aligned, high_byte_first, by_control_byte] =
            [1, 2, 4, 8].map(|bit| options & bit != 0);
        let (bench, target) = target_of(
            "KL1104 KL4002",
            Mapping { complete: true, motorola, aligned },
            1,
            1,
            by_control_byte,
        );
        let mut bench = bench.lossy();
        bench.model.terminals[1].high_byte_first = high_byte_first;
        bench.model.output_words.iter_mut().zip(0x1201..).for_each(|(word, value)| *word = value);
        let outputs = bench.model.output_words.clone();
        assert_eq!(
            bench.run(StationTask::WriteRegisters(target, vec![(33, 0xABCD), (63, 7)])).last(),
            Some(&Done)
        );
        assert_eq!(bench.model.terminals[1].registers[31..34], [0, 0, 0xABCD]);
        let read = bench.run(StationTask::ReadRegisters(target, (0..64).collect()));
        assert_eq!(
            (read.len(), &read[34], &read[64]),
            (66, &Register(33, 0xABCD), &Register(63, 7))
        );
        assert_eq!(bench.model.output_words, outputs);
    }
}

#[test]
fn the_terminal_is_locked_again_after_a_stop_at_any_moment() {
    for by_control_byte in [true, false] {
        let mut stopped_while_unlocked = 0;
        for stop_at in 1..90 {
            let (mut bench, target) =
                target_of("KL6041/5", Mapping::default(), 0, 0, by_control_byte);
            bench.stop_at = Some(stop_at);
            bench.run(StationTask::WriteRegisters(target, vec![(32, 7), (33, 4)]));
            let registers = bench.model.terminals[0].registers;
            stopped_while_unlocked += usize::from(registers[32..34] == [7, 3]);
            assert_eq!((registers[31], bench.model.output_words[0]), (0, 0));
        }
        assert!(stopped_while_unlocked > 0);
    }
}

#[test]
fn a_failed_write_is_named_and_the_terminal_locked_again() {
    let (mut bench, target) = target_of("KL3002", Mapping::default(), 0, 0, true);
    let reports = bench.run(StationTask::WriteRegisters(target, vec![(9, 1), (32, 5)]));
    assert_eq!(reports.last(), Some(&Fault(StationFault::ReadBack(9, 1, 0x3341))));
    assert_eq!(bench.model.terminals[0].registers[31..33], [0, 0]);
}

#[test]
fn a_station_that_falls_silent_while_unlocked_is_said_to_be_so() {
    let (mut bench, target) = target_of("KL6041/3", Mapping::default(), 0, 0, true);
    bench.losses = Box::new(|number| (number > 10, false));
    let reports = bench.run(StationTask::WriteRegisters(target, vec![(32, 7)]));
    assert_eq!(reports.last(), Some(&Fault(StationFault::LeftUnlocked)));
}

#[test]
fn another_terminal_than_the_listed_one_is_left_alone() {
    let (_, target) = target_of("KL4002", Mapping::default(), 0, 0, false);
    let mut bench = Bench::new(&station("KL3002", Mapping::default()));
    assert_eq!(
        bench.run(StationTask::WriteRegisters(target, vec![(32, 5)])),
        [Fault(StationFault::WrongType(3002))]
    );
    assert_eq!(bench.model.terminals[0].registers[32], 0);
}

#[test]
fn factory_settings_are_those_of_the_manual() {
    let (mut bench, target) = target_of("KL6041/3", Mapping::default(), 0, 0, true);
    bench.run(StationTask::WriteRegisters(target, vec![(18, 9), (32, 10)]));
    let reports = bench.run(StationTask::RestoreFactory(target));
    for expected in [(18, 0x0400), (32, 0x0006), (33, 0x0003), (34, 0x0181), (35, 0x0017)] {
        assert!(reports.contains(&Register(expected.0, expected.1)));
    }
}
