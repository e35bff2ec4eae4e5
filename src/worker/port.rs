//! One open Web Serial port.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use baudwerk::line::{Instant, LineError, LineSettings, Parity};
use js_sys::{Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise, spawn_local};
use web_sys::{
    FlowControlType, ParityType, ReadableStreamDefaultReader, ReadableStreamReadResult,
    SerialOptions, SerialOutputSignals, SerialPort, WritableStreamDefaultWriter,
};

use super::messages::{
    InputSignals, OutputSignals, PortChoice, PortFault, describe_error, granted_ports, model_of,
};
use super::{clock, scope};

/// The default of 255 bytes overflows.
const BUFFER_SIZE: u32 = 256 * 1024;
/// Time for the last byte to pass through USB.
const DRAIN_MARGIN: Duration = Duration::from_millis(20);
/// A stream that fails this often in a row, for no named reason, has lost its device.
const MAX_UNEXPLAINED_ERRORS: u8 = 5;

pub enum Input {
    Bytes(Vec<u8>),
    Error(LineError),
    Lost,
}

pub struct Port {
    pub device: SerialPort,
    line: LineSettings,
    on_input: Box<dyn Fn(Input)>,
    reader: RefCell<Option<ReadableStreamDefaultReader>>,
    read_loop: RefCell<Option<Promise>>,
    writer: RefCell<Option<WritableStreamDefaultWriter>>,
    unfinished_writes: Cell<u32>,
    /// When all that was written will have left the wire.
    drained_at: Cell<Instant>,
    closing: Cell<bool>,
}

pub async fn find(choice: &PortChoice) -> Result<SerialPort, PortFault> {
    let ports = granted_ports(&scope().navigator().serial()).await.map_err(cannot_open)?;
    let lists_agree = ports.iter().map(model_of).eq(choice.models.iter().copied());
    ports.get(choice.index).filter(|_| lists_agree).cloned().ok_or(PortFault::ListChanged)
}

fn cannot_open(error: JsValue) -> PortFault {
    let (name, message) = describe_error(&error);
    PortFault::CannotOpen(name, message)
}

impl Port {
    pub async fn open(
        device: SerialPort,
        line: LineSettings,
        signals: OutputSignals,
        on_input: impl Fn(Input) + 'static,
    ) -> Result<Rc<Self>, PortFault> {
        JsFuture::from(device.open(&options(line))).await.map_err(cannot_open)?;
        let port = Rc::new(Self {
            device,
            line,
            on_input: Box::new(on_input),
            reader: RefCell::default(),
            read_loop: RefCell::default(),
            writer: RefCell::default(),
            unfinished_writes: Cell::new(0),
            drained_at: Cell::default(),
            closing: Cell::new(false),
        });
        // Opening raises DTR and RTS, whatever the user wants.
        port.set_signals(signals).await;
        let reading = Rc::clone(&port);
        port.read_loop.replace(Some(future_to_promise(async move {
            reading.read_until_closed().await;
            Ok(JsValue::UNDEFINED)
        })));
        Ok(port)
    }

    pub fn write(self: &Rc<Self>, bytes: &[u8]) {
        self.drained_at
            .set(self.drained_at.get().max(clock::now()) + self.line.wire_time(bytes.len()));
        let written = self.writer().map(|writer| writer.write_with_chunk(&Uint8Array::from(bytes)));
        let port = Rc::clone(self);
        self.unfinished_writes.update(|count| count + 1);
        spawn_local(async move {
            let succeeded = match written {
                Some(written) => JsFuture::from(written).await.is_ok(),
                None => false,
            };
            port.unfinished_writes.update(|count| count - 1);
            if !succeeded && !port.closing.get() {
                // A failed stream is replaced by a new one, unless the device is gone.
                port.writer.take().inspect(|writer| writer.release_lock());
                if port.device.writable().is_null() {
                    (port.on_input)(Input::Lost);
                }
            }
        });
    }

    /// An adapter without modem lines refuses. That is no reason to stop.
    pub async fn set_signals(&self, signals: OutputSignals) {
        let levels = SerialOutputSignals::new();
        levels.set_data_terminal_ready(signals.dtr);
        if !self.line.hardware_flow_control {
            levels.set_request_to_send(signals.rts);
        }
        let _ = JsFuture::from(self.device.set_signals_with_signals(&levels)).await;
    }

    /// Returns whether the adapter did it.
    pub async fn set_break(&self, on: bool) -> bool {
        let levels = SerialOutputSignals::new();
        levels.set_break(on);
        JsFuture::from(self.device.set_signals_with_signals(&levels)).await.is_ok()
    }

    pub async fn signals(&self) -> Option<InputSignals> {
        let levels = JsFuture::from(self.device.get_signals()).await.ok()?;
        Some(InputSignals {
            cts: levels.get_clear_to_send(),
            dsr: levels.get_data_set_ready(),
            dcd: levels.get_data_carrier_detect(),
            ri: levels.get_ring_indicator(),
        })
    }

    /// `close()` discards what is still unsent, so this comes first.
    pub async fn drain(&self) {
        let remaining = self.drained_at.get() + DRAIN_MARGIN - clock::now();
        if !remaining.is_zero() {
            clock::sleep(remaining).await;
        }
    }

    /// Each step may fail on a lost device, and the next is needed all the same.
    pub async fn close(&self) {
        self.closing.set(true);
        let cancelled = self.reader.borrow().as_ref().map(ReadableStreamDefaultReader::cancel);
        for step in [cancelled, self.read_loop.take()].into_iter().flatten() {
            let _ = JsFuture::from(step).await;
        }
        if let Some(writer) = self.writer.take() {
            // Flow control can hold a write for ever.
            if self.unfinished_writes.get() > 0 {
                let _ = JsFuture::from(writer.abort()).await;
            }
            writer.release_lock();
        }
        let _ = JsFuture::from(self.device.close()).await;
    }

    fn writer(&self) -> Option<WritableStreamDefaultWriter> {
        let mut writer = self.writer.borrow_mut();
        if writer.is_none() {
            *writer = WritableStreamDefaultWriter::new(&self.device.writable()).ok();
        }
        writer.clone()
    }

    /// A line error ends the stream, and the port offers a new one. A lost device offers none.
    async fn read_until_closed(&self) {
        let mut unexplained = 0;
        while !self.closing.get() && unexplained < MAX_UNEXPLAINED_ERRORS {
            let Ok(reader) = ReadableStreamDefaultReader::new(&self.device.readable()) else {
                break;
            };
            self.reader.replace(Some(reader.clone()));
            let ended = self.read_stream(&reader, &mut unexplained).await;
            self.reader.take();
            reader.release_lock();
            match ended.err().as_ref().and_then(line_error) {
                Some(error) => (self.on_input)(Input::Error(error)),
                None => unexplained += 1,
            }
        }
        if !self.closing.get() {
            (self.on_input)(Input::Lost);
        }
    }

    async fn read_stream(
        &self,
        reader: &ReadableStreamDefaultReader,
        unexplained: &mut u8,
    ) -> Result<(), JsValue> {
        loop {
            let result: ReadableStreamReadResult =
                JsFuture::from(reader.read()).await?.unchecked_into();
            if result.get_done() == Some(true) {
                return Ok(());
            }
            *unexplained = 0;
            (self.on_input)(Input::Bytes(
                result.get_value().unchecked_into::<Uint8Array>().to_vec(),
            ));
        }
    }
}

fn line_error(error: &JsValue) -> Option<LineError> {
    match describe_error(error).0.as_str() {
        "ParityError" => Some(LineError::Parity),
        "FramingError" => Some(LineError::Framing),
        "BreakError" => Some(LineError::Break),
        "BufferOverrunError" => Some(LineError::Overrun),
        _ => None,
    }
}

fn options(line: LineSettings) -> SerialOptions {
    let options = SerialOptions::new(line.baud.get());
    options.set_data_bits(line.frame.data_bits());
    options.set_stop_bits(line.frame.stop_bits());
    options.set_parity(match line.frame.parity() {
        Parity::Even => ParityType::Even,
        Parity::Odd => ParityType::Odd,
        _ => ParityType::None,
    });
    options.set_flow_control(if line.hardware_flow_control {
        FlowControlType::Hardware
    } else {
        FlowControlType::None
    });
    options.set_buffer_size(BUFFER_SIZE);
    options
}
