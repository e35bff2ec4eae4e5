use super::bench::bytes;
use crate::terminal::*;

fn text(encoding: Encoding) -> Recipe {
    Recipe { encoding, ..Recipe::default() }
}

#[test]
fn escapes_and_names_become_bytes_and_other_brackets_stay_text() {
    let compose = |typed| Recipe::default().compose(typed).unwrap();
    assert_eq!(compose(r"<STX>a\x10\r\n\t\0\e\\<XOFF><DEL>"), b"\x02a\x10\r\n\t\0\x1B\\\x13\x7F");
    assert_eq!(compose(r" <b><em>1<2 \<STX> "), b" <b><em>1<2 <STX> ");
}

#[test]
fn each_encoding_has_its_bytes() {
    assert_eq!(text(Encoding::Utf8).compose(r"ä\xE4"), Ok(bytes("C3 A4 E4")));
    assert_eq!(text(Encoding::Latin1).compose("ä"), Ok(bytes("E4")));
    let received = b"\xC3\xA4\xE4\r\xE2\x80\xAE";
    assert_eq!(Encoding::Utf8.show(received), r"ä\xE4<CR><U+202E>");
    assert_eq!(Encoding::Latin1.show(&received[2..4]), "ä<CR>");
    assert_eq!(Encoding::SevenBit.show(&received[2..4]), r"\xE4<CR>");
}

#[test]
fn a_mistake_is_placed() {
    let hex = Recipe { notation: Notation::Hex, ..Recipe::default() };
    let cases = [
        (text(Encoding::Utf8), r"äb\q", 2..4),
        (text(Encoding::Utf8), r"a\x4Gb", 1..5),
        (text(Encoding::Utf8), r"a\", 1..2),
        (text(Encoding::Latin1), "ä€", 1..2),
        (text(Encoding::SevenBit), "aä", 1..2),
        (hex, "0x0B,0x0G 03", 5..9),
    ];
    for (recipe, typed, place) in cases {
        assert_eq!(recipe.compose(typed).unwrap_err().place, place, "{typed}");
    }
}

/// 0x4B37 is the published check value of CRC-16/MODBUS. The digits add up to 0x1DD.
#[test]
fn the_checksum_comes_before_the_line_ending() {
    let checks = [
        (Checksum::Xor, "31"),
        (Checksum::Sum, "DD"),
        (Checksum::Lrc, "23"),
        (Checksum::Crc16, "37 4B"),
    ];
    for (checksum, check) in checks {
        let recipe = Recipe { checksum, line_ending: b"\r".into(), ..Recipe::default() };
        assert_eq!(recipe.compose("123456789").unwrap()[9..], bytes(&format!("{check} 0D")));
    }
}

#[test]
fn stored_telegrams_of_version_1_open_and_are_written_back_whole() {
    let stored =
        "baudwerk-telegrams 1\nTare\tinput=text&ending=crlf\tT\tx \nfrom a later release\n";
    let mut library = Library::parse(stored).unwrap();
    assert_eq!(
        library.telegrams(),
        [NamedTelegram::new("Tare", "input=text&ending=crlf", "T\tx ")]
    );
    assert_eq!(library.to_text(), stored);
    assert!(library.put(NamedTelegram::new("Tare\n", "", "Z")));
    assert_eq!(library.to_text(), "baudwerk-telegrams 1\nTare\t\tZ\nfrom a later release\n");
    assert_eq!(Library::parse("baudwerk-telegrams 2\n"), None);
}
