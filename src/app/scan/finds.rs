//! What a scan found, and what to check if it found nothing.

use baudwerk::device::Coupler;
use baudwerk::job::{Find, ScanJob, ScanRemark};

use super::ScanState;
use crate::connection::{Connection, LineForm};
use crate::link::{Page, Router};
use crate::modbus::ModbusState;
use crate::parameters::ParametersState;
use crate::prelude::*;
use crate::ui::{button, empty, milliseconds, note};

pub fn finds_card(state: ScanState) -> AnyView {
    let is_complete = Memo::new(move || state.job.read().as_ref().map(ScanJob::is_complete));
    let remarks = Memo::new(move || {
        state.job.read().as_ref().map(|job| job.remarks().to_vec()).unwrap_or_default()
    });
    let is_empty = Memo::new(move || state.finds.read().is_empty());
    let notes = move || {
        let found_nothing = is_empty.get() && !state.runner.is_running();
        let texts =
            remarks.get().into_iter().filter_map(|remark| remark_words(remark, found_nothing));
        texts.map(|text| note("warning", text)).collect_view()
    };
    let content = move || match (is_empty.get(), is_complete.get()) {
        (false, _) => find_table(state),
        (true, Some(true)) => checklist(),
        (true, Some(false)) => empty(tr!("None so far.", "Bisher keine.")),
        (true, None) => {
            let invitation = tr!(
                "If nobody remembers the device's settings, choose “All settings” and start.",
                "Kennt niemand die Einstellungen des Geräts, „Alle Einstellungen“ wählen und starten.",
            );
            empty(invitation)
        }
    };
    view! { <section class="card" aria-label=tr!("Devices found", "Gefundene Geräte")>{live(notes)}{live(content)}</section> }.into_any()
}

fn remark_words(remark: ScanRemark, found_nothing: bool) -> Option<String> {
    Some(match remark {
        ScanRemark::Echo if found_nothing => tr!(
            "The line only echoes: every request came back, and nothing else. The adapter works, but no device answered it.",
            "Die Leitung liefert nur ein Echo: Jede Anfrage kam zurück, sonst nichts. Der Adapter arbeitet, aber kein Gerät antwortete.",
        ),
        ScanRemark::OtherMaster => tr!(
            "Another master was sending during the scan, so devices may have been missed. Stop it or take it off the line.",
            "Während der Suche sendete ein anderer Master, daher können Geräte fehlen. Ihn anhalten oder von der Leitung nehmen.",
        ),
        ScanRemark::UnpromptedNoise => tr!(
            "Unreadable bytes came unasked, so slow devices may have been missed. Look for a master on other settings, a device that sends by itself, or missing bias.",
            "Unlesbare Bytes kamen ungefragt, daher können langsame Geräte fehlen. Nach einem Master mit anderen Einstellungen, einem selbst sendenden Gerät oder fehlender Vorspannung suchen.",
        ),
        _ => return None,
    })
}

fn find_table(state: ScanState) -> AnyView {
    let (form, connection) = (expect_context::<LineForm>(), expect_context::<Connection>());
    let (router, modbus) = (expect_context::<Router>(), expect_context::<ModbusState>());
    let parameters = expect_context::<ParametersState>();
    let row = move |find: Find| {
        let (unit, setup) = (find.unit, find.setup);
        let adopt = move || {
            state.runner.stop();
            form.adopt(setup);
            // Without a connection the form is filled in all the same.
            let _ = connection.apply_settings();
        };
        let open = move |_| {
            adopt();
            modbus.unit.set(unit);
            router.go(Page::Modbus);
        };
        let ranges = move || {
            adopt();
            state.ranges.unit.set(unit);
            state.part.set(1);
        };
        let change = find.name.as_deref().and_then(Coupler::named).map(|coupler| {
            button(tr!("Change settings", "Umstellen"), "quiet", move || {
                adopt();
                parameters.start_from_find(coupler, unit, setup);
                router.go(Page::Parameters);
            })
        });
        view! {
            <tr>
                <th scope="row" class="number"><b>{unit.to_string()}</b></th>
                <td><code>{setup.to_string()}</code></td>
                <td class="device">
                    {find.name.clone().unwrap_or_else(|| tr!("(gives no name)", "(nennt keinen Namen)"))}
                    {doubt(&find).map(|text| view! { <p class="doubt">{text}</p> })}
                </td>
                <td class="number">{find.response_time.map(milliseconds)}</td>
                <td>
                    <div class="row end">
                        {change}
                        {button(tr!("Its ranges", "Bereiche"), "quiet", ranges)}
                        <button type="button" aria-label=tr!("Open unit {unit}", "Teilnehmer {unit} öffnen") on:click=open>
                            {tr!("Open", "Öffnen")}
                        </button>
                    </div>
                </td>
            </tr>
        }
    };
    view! {
        <table class="finds">
            <thead>
                <tr>
                    <th class="number">{tr!("Unit", "Teilnehmer")}</th>
                    <th>{tr!("Settings", "Einstellungen")}</th>
                    <th>{tr!("Device", "Gerät")}</th>
                    <th class="number">{tr!("Response time", "Antwortzeit")}</th>
                    <td></td>
                </tr>
            </thead>
            <tbody>{live(move || state.finds.get().into_iter().map(row).collect_view())}</tbody>
        </table>
    }
    .into_any()
}

fn doubt(find: &Find) -> Option<String> {
    if find.likely_duplicate {
        return Some(tr!(
            "Likely a duplicate address: replies collide or come twice. Unplug one device and scan again.",
            "Vermutlich doppelte Adresse: Antworten kollidieren oder kommen zweimal. Ein Gerät abziehen und erneut suchen.",
        ));
    }
    (!find.confirmed).then(|| {
        tr!(
            "Answered once, but not again. Check its wiring.",
            "Antwortete einmal, danach nicht mehr. Verdrahtung prüfen."
        )
    })
}

fn checklist() -> AnyView {
    let checks = [
        tr!(
            "The device has power, and shows no error on its LEDs.",
            "Das Gerät ist versorgt und zeigt keinen Fehler an den LEDs."
        ),
        tr!(
            "Swap A and B: makers do not agree on which is which.",
            "A und B tauschen: Die Hersteller benennen sie uneinheitlich."
        ),
        tr!(
            "Ground is connected, and the wiring is one line with a terminator at each end.",
            "Masse ist verbunden, und die Verdrahtung ist eine Linie mit Abschluss an beiden Enden."
        ),
        tr!(
            "The adapter is set to two-wire RS485, and its TX lamp flickers during a scan.",
            "Der Adapter steht auf Zweidraht-RS485, und seine TX-Lampe flackert während der Suche."
        ),
        tr!(
            "The address switches show an address: not 00, and on a Fieldbus Box not above 69. Cycle the power after turning them.",
            "Die Adressschalter zeigen eine Adresse: nicht 00, bei der Feldbus Box nicht über 69. Nach dem Drehen aus- und einschalten."
        ),
        tr!(
            "Scan with “All settings”, and with “Thorough” for a very slow device.",
            "Mit „Alle Einstellungen“ suchen, bei sehr langsamen Geräten mit „Gründlich“."
        ),
    ];
    view! {
        <h2>{tr!("No device answered. Check, in this order:", "Kein Gerät antwortete. In dieser Reihenfolge prüfen:")}</h2>
        <ol class="checklist">{checks.map(|check| view! { <li>{check}</li> }).collect_view()}</ol>
    }
    .into_any()
}
