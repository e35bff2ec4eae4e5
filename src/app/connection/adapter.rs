//! Finding Web Serial, and choosing a port.

use leptos::prelude::window;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::Serial;

use super::Trouble;
use crate::worker::messages::{
    PortChoice, PortFault, PortModel, describe_error, granted_ports, model_of,
};

/// Tests for the feature, not for a browser's name.
pub fn web_serial() -> Result<Serial, Trouble> {
    let navigator = window().navigator();
    if navigator.serial().is_object() {
        Ok(navigator.serial())
    } else if window().is_secure_context() {
        Err(Trouble::NoWebSerial)
    } else {
        Err(Trouble::InsecurePage)
    }
}

/// The one remembered port, unless `always_ask` is set; otherwise the one that the user picks.
pub async fn choose(always_ask: bool) -> Result<PortChoice, Trouble> {
    let serial = web_serial()?;
    let mut ports = granted_ports(&serial).await.map_err(refusal)?;
    let mut index = 0;
    if always_ask || ports.len() != 1 {
        let picked = JsFuture::from(serial.request_port()).await.map_err(refusal)?;
        ports = granted_ports(&serial).await.map_err(refusal)?;
        index = ports
            .iter()
            .position(|port| *port == picked)
            .ok_or(Trouble::Port(PortFault::ListChanged))?;
    }
    Ok(PortChoice { index, models: ports.iter().map(model_of).collect() })
}

fn refusal(error: JsValue) -> Trouble {
    match describe_error(&error) {
        (name, _) if name == "NotFoundError" => Trouble::NothingChosen,
        (name, message) => Trouble::Port(PortFault::CannotOpen(name, message)),
    }
}

pub fn model_name(model: PortModel) -> String {
    let Some((vendor, product)) = model else {
        return tr!("Serial port", "Serielle Schnittstelle");
    };
    let maker = match vendor {
        0x0403 => "FTDI",
        0x067B => "Prolific",
        0x10C4 => "Silicon Labs",
        0x110A => "Moxa",
        0x1A86 => "WCH",
        _ => "USB",
    };
    format!("{maker} {vendor:04X}:{product:04X}")
}
