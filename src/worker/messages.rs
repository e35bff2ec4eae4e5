//! What the page and the worker tell each other.

use baudwerk::engine::{Command, Event};
use baudwerk::protocol::modbus::Setup;
use js_sys::Uint8Array;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, JsValue, UnwrapThrowExt};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Serial, SerialPort};

/// The bytes name no fields. Both ends agree on them since the page hands the worker its own code.
pub fn pack(message: &impl Serialize) -> JsValue {
    Uint8Array::from(postcard::to_allocvec(message).unwrap_throw().as_slice()).into()
}

pub fn unpack<T: DeserializeOwned>(packed: JsValue) -> T {
    postcard::from_bytes(&packed.unchecked_into::<Uint8Array>().to_vec()).unwrap_throw()
}

/// From the page to the worker.
#[derive(Debug, Serialize, Deserialize)]
pub enum Order {
    OpenAdapter(PortChoice, Setup, OutputSignals),
    OpenDemo(Setup),
    Close,
    SetSignals(OutputSignals),
    ReadSignals,
    /// Asks for [`Notice::Ready`] as a sign of life.
    Ping,
    Engine(Command),
}

/// From the worker to the page, in batches.
#[derive(Debug, Serialize, Deserialize)]
pub enum Notice {
    Ready,
    Opened,
    /// The line is closed: as ordered, or for this reason.
    Closed(Option<PortFault>),
    /// `None` if the adapter has no modem lines.
    Signals(Option<InputSignals>),
    Engine(Event),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum PortFault {
    /// The adapter was unplugged.
    Lost,
    /// The adapters changed between choosing and opening.
    ListChanged,
    /// Opening failed, with the browser's name and message for the error.
    CannotOpen(String, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutputSignals {
    pub dtr: bool,
    pub rts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputSignals {
    pub cts: bool,
    pub dsr: bool,
    pub dcd: bool,
    pub ri: bool,
}

/// USB vendor and product, if the port is a USB device.
pub type PortModel = Option<(u16, u16)>;

/// A port cannot be handed to a worker, and two adapters of one model look alike. Both sides get
/// the granted ports in the same order, so the place in that list names one, if the lists agree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PortChoice {
    pub index: usize,
    pub models: Vec<PortModel>,
}

pub fn model_of(port: &SerialPort) -> PortModel {
    let info = port.get_info();
    info.get_usb_vendor_id().zip(info.get_usb_product_id())
}

pub async fn granted_ports(serial: &Serial) -> Result<Vec<SerialPort>, JsValue> {
    Ok(JsFuture::from(serial.get_ports()).await?.iter().collect())
}

/// A thrown value's `name` and `message`.
pub fn describe_error(error: &JsValue) -> (String, String) {
    let text = |key| property(error, key).as_string().unwrap_or_default();
    (text("name"), text("message"))
}

/// `undefined` if `object` has no such property, or is no object.
pub fn property(object: &JsValue, key: &str) -> JsValue {
    js_sys::Reflect::get(object, &key.into()).unwrap_or_default()
}
