//! Expected addresses are those of the Fieldbus Box manual's two examples and the KL6031/KL6041 manual's tables.

use super::*;
use crate::text::Language::English;
use crate::text::{InputError, Worded};

fn station(head: Head, modules: &str) -> Station {
    let mut station = Station::new(head);
    station
        .set_modules(modules.split(' ').map(|module| module.parse().unwrap()).collect())
        .unwrap();
    station
}

/// For each module that has any, its first and last channel's bit address and register.
fn extents(station: &Station, flow: Flow) -> Vec<String> {
    let channels: Vec<Channel> =
        station.channels().into_iter().filter(|channel| channel.flow == flow).collect();
    let describe = |run: &[Channel]| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let bits = first
            .bit_access()
            .zip(last.bit_access())
            .map(|((_, first), (_, last))| format!("{first}..{last} "));
        let name = station.modules()[first.origin.unwrap().0].name();
        format!(
            "{name} {}{}..{}",
            bits.unwrap_or_default(),
            first.register_access().1,
            last.register_access().1
        )
    };
    channels.chunk_by(|a, b| a.origin.unwrap().0 == b.origin.unwrap().0).map(describe).collect()
}

#[test]
fn the_first_il2301_example() {
    let station = station(Head::CouplerBox, "IL2301-B730 IE1001 IE1002 IE2042");
    assert_eq!(
        extents(&station, Flow::Input),
        [
            "IL2301 0..3 0x0000.0..0x0000.3",
            "IE1001 4..11 0x0000.4..0x0000.11",
            "IE1002 12..19 0x0000.12..0x0001.3"
        ]
    );
    assert_eq!(
        extents(&station, Flow::Output),
        ["IL2301 0..3 0x0800.0..0x0800.3", "IE2042 4..11 0x0800.4..0x0800.11"]
    );
    assert_eq!(station.problems(Some(Lengths([0, 0, 12, 20]))), []);
}

#[test]
fn the_second_il2301_example() {
    let station = station(Head::CouplerBox, "IL2301 IE1001 IE3312 IE3112 IE4112 IE2302 IE2042");
    let inputs = [
        "IL2301 0..3 0x0008.0..0x0008.3",
        "IE1001 4..11 0x0008.4..0x0008.11",
        "IE3312 0x0000..0x0003",
        "IE3112 0x0004..0x0007",
        "IE2302 12..15 0x0008.12..0x0008.15",
    ];
    assert_eq!(extents(&station, Flow::Input), inputs);
    // The manual leaves out the IL2301's own outputs here, though its first example counts them.
    let outputs = [
        "IL2301 0..3 0x0804.0..0x0804.3",
        "IE4112 0x0800..0x0803",
        "IE2302 4..7 0x0804.4..0x0804.7",
        "IE2042 8..15 0x0804.8..0x0804.15",
    ];
    assert_eq!(extents(&station, Flow::Output), outputs);
}

#[test]
fn serial_images_lie_as_in_the_manuals_tables() {
    // Data bytes are numbered from 0x10. Words read high byte first, as the tables do.
    let cases: [(u8, bool, bool, &[u16]); 10] = [
        (3, false, false, &[0x10CC, 0x1211]),
        (3, false, true, &[0x00CC, 0x1110, 0x0012]),
        (3, true, false, &[0x11CC, 0x1210]),
        (3, true, true, &[0x00CC, 0x1011, 0x1200]),
        (5, false, false, &[0x10CC, 0x1211, 0x1413]),
        (5, false, true, &[0x00CC, 0x1110, 0x1312, 0x0014]),
        (5, true, false, &[0x11CC, 0x1310, 0x0012, 0x0014]),
        (5, true, true, &[0x00CC, 0x1011, 0x1213, 0x1400]),
        (
            22,
            false,
            false,
            &[
                0xDDCC, 0x1110, 0x1312, 0x1514, 0x1716, 0x1918, 0x1B1A, 0x1D1C, 0x1F1E, 0x2120,
                0x2322, 0x2524,
            ],
        ),
        (
            22,
            true,
            true,
            &[
                0xDDCC, 0x1011, 0x1213, 0x1415, 0x1617, 0x1819, 0x1A1B, 0x1C1D, 0x1E1F, 0x2021,
                0x2223, 0x2425,
            ],
        ),
    ];
    for (size, motorola, aligned, words) in cases {
        let window = Window::new(0, size, true, Mapping { complete: false, motorola, aligned });
        let mut image = vec![0; window.words().len()];
        window.write_control(&mut image, 0xDDCC);
        window.write_data(&mut image, &Vec::from_iter(0x10..0x10 + size));
        assert_eq!(image, words, "{size} {motorola} {aligned}");
    }
}

#[test]
fn complete_mapping_gives_analog_channels_a_control_byte_in_both_images() {
    let mut station = station(Head::Bk7300, "KL3002 KL2502 KL1501 KL6021");
    assert_eq!(station.lengths(), Lengths([8 * 16, 8 * 20, 0, 0]));
    assert_eq!(station.control_windows(0, 0), None);
    station.mapping = Mapping { complete: true, motorola: false, aligned: true };
    assert_eq!(station.channels()[1].register_access(), ("3, 4, 23", "0x0003, SB 0x0002L".into()));
    assert!(station.control_windows(0, 1).is_some());
}

#[test]
fn limits_and_differences_are_named() {
    let words = |station: Station, device| {
        station.problems(device).iter().map(|problem| problem.words(English)).collect::<Vec<_>>()
    };
    assert_eq!(
        words(station(Head::Bk7300, ["KL1408"; 33].join(" ").as_str()), None),
        ["Digital inputs: 264, but this coupler takes at most 256."]
    );
    assert!(
        words(station(Head::Bk7300, "KL2012"), Some(Lengths([0, 0, 4, 0])))[0]
            .starts_with("Digital outputs: this list gives 2 bits, but the device reports 4.")
    );
    assert!(words(station(Head::Bk7300, "KL6041"), None)[0].contains("3 or 5 bytes"));
    assert!(words(station(Head::Bk7300, "IE1001"), None)[0].starts_with("IE1001 does not belong"));
    assert!(matches!("KL0815".parse::<Module>(), Err(InputError::NotOneOf(..))));
    assert!("kl3468".parse::<Module>().unwrap().is_inferred());
}

#[test]
fn table_9_gives_the_station_that_fits_the_lengths() {
    let identity = Identity {
        name: Some("BK7300".into()),
        lengths: Lengths([80, 80, 2, 4]),
        ..Identity::default()
    };
    let station =
        Station::from_table_9(&identity, &[7300, 0x09C6, 0x8401, 0x8202, 6041, 0, 3002]).unwrap();
    assert_eq!(
        station.modules().iter().map(Module::to_string).collect::<Vec<_>>(),
        ["KL2502", "DI4", "DO2", "KL6041/3"]
    );
}

#[test]
fn the_stored_form_of_version_1_opens() {
    let stored = "baudwerk-station 1\nhead BK7300\nmapping aligned\nmodule Valves=DO8\nmodule KL6041/5\nname DO0 =Pump \"A\"\nchecked DO0";
    let (station, notes) = Station::from_text(stored).unwrap();
    assert_eq!(
        (station.lengths(), station.to_text(&notes).as_str()),
        (Lengths([64, 64, 8, 0]), stored)
    );
    assert_eq!(Station::from_text("baudwerk-station 2"), None);

    let file = station.address_list_file(&notes, English);
    let text = String::from_utf16(
        &file.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect::<Vec<_>>(),
    )
    .unwrap();
    assert_eq!(
        text.lines().nth(1).unwrap().split('\t').collect::<Vec<_>>()[3..7],
        ["\"Output 0\"", "\"'=Pump \"\"A\"\"\"", "\"1, 5, 15\"", "\"0\""]
    );
}

#[test]
fn analog_words_are_scaled() {
    assert_eq!(Scale::BipolarVolts.apply(0x7FFF), (10.0, "V"));
    assert_eq!(Scale::Celsius.apply(0xFF38), (-20.0, "°C"));
}

#[test]
fn a_backup_opens_however_it_was_saved_and_restores_only_settings() {
    let expected = Backup([(8, 6041), (17, 5), (18, 0x400), (32, 7)].into());
    let plain = "register,value\r\nR8,0x1799\r\nR17,0x0005\r\nR18,0x0400\r\nR32,0x0007\r\n";
    assert_eq!(expected.to_csv(), plain);
    let utf16: Vec<u8> = format!("\u{FEFF}{}", plain.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for file in [plain.as_bytes(), &utf16, b"Schrank \xFC\n\n\"r8\";6041;\nR17; 5\nR18;1024\nR32;7"]
    {
        assert_eq!(Backup::from_file(file).as_ref(), Ok(&expected));
    }
    assert!(
        Backup::from_file(b"R8,6041\nR32,0x10000")
            .unwrap_err()
            .to_string()
            .starts_with("Line 2: 0x10000 is out of range")
    );
    assert!(Backup::from_file(b"R8,\"6,041\"").unwrap_err().to_string().contains("“6,041”"));
    assert!(matches!(Backup::from_file(b"R8,6041\n32,7"), Err(BackupError::Line(2, _))));
    assert_eq!(
        expected.writes_to_restore(&Backup([(8, 6041), (18, 0x400)].into())),
        Ok(vec![(32, 7)])
    );
    assert_eq!(
        expected.writes_to_restore(&Backup([(8, 3002)].into())),
        Err(BackupError::OtherType(6041, 3002))
    );
}

#[test]
fn blink_codes_point_at_their_place() {
    let diagnose = |blinker, code, argument, units| {
        BlinkCode { code, argument, units }.diagnose(blinker, Some(30), English)
    };
    let break_on_rail = diagnose(Blinker::Bk7300, 4, 3, None).unwrap();
    assert_eq!(
        (break_on_rail.cause.as_str(), break_on_rail.position),
        ("The K-bus is broken behind terminal 3", Some(4))
    );
    assert_eq!(diagnose(Blinker::CouplerBox, 3, 2, Some(4)).unwrap().position, Some(7));
    assert_eq!(diagnose(Blinker::CouplerBox, 11, 2, None).unwrap().position, Some(2));
    assert_eq!(diagnose(Blinker::Bk7300, 9, 0, None), None);
    let slow_flashes = BlinkCode { code: 4, argument: 3, units: None }
        .pattern()
        .into_iter()
        .filter(|(lit, time)| *lit && time.as_millis() > 300);
    assert_eq!(slow_flashes.count(), 7);
}

#[test]
fn registers_are_decoded() {
    assert_eq!(register_meaning(6041, 9, 0x3143, English).unwrap(), "1C");
    assert_eq!(register_meaning(6041, 6, 0x12, English).unwrap(), "parity error, buffer full");
    assert_eq!(register_name(6031, 32).words(English), "Baud rate");
    assert_eq!(register_name(3002, 32).words(English), "Features");
    assert_eq!(StatusBit::all_in(0x8001), [StatusBit::Fieldbus, StatusBit::TerminalBus]);
}
