//! Files that can be added to: one that the user picks, or one in the browser's own file system.
//!
//! Browsers differ in which of these calls they have, so each is looked up by name.

use std::fmt;

use js_sys::{Array, Function, JSON, Promise};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

use crate::worker::messages::{describe_error, property};

const FOLDER: &str = "trend-logs";
const CREATE: &str = r#"{"create":true}"#;

/// Why a call has failed, in the browser's words.
pub struct Fault {
    pub name: String,
    message: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.name, self.message.trim_end_matches('.'))
    }
}

impl From<JsValue> for Fault {
    fn from(error: JsValue) -> Self {
        let (name, message) = describe_error(&error);
        Self { name, message }
    }
}

#[derive(Clone)]
pub struct LogFile {
    handle: JsValue,
    /// Whether it lies in the browser's own file system, where only this app can reach it.
    pub is_private: bool,
}

impl LogFile {
    pub fn can_pick() -> bool {
        property(&window(), "showSaveFilePicker").is_function()
    }

    /// `name` is a suggestion, and needs no escaping in JSON.
    pub async fn pick(name: &str) -> Result<Self, Fault> {
        let types = r#"[{"description":"CSV","accept":{"text/csv":[".csv"]}}]"#;
        let options = JSON::parse(&format!(r#"{{"suggestedName":"{name}","types":{types}}}"#))?;
        Ok(Self {
            handle: call(&window(), "showSaveFilePicker", &[options]).await?,
            is_private: false,
        })
    }

    pub async fn private(name: &str) -> Result<Self, Fault> {
        let handle =
            call(&folder().await?, "getFileHandle", &[name.into(), JSON::parse(CREATE)?]).await?;
        property(&handle, "createWritable").dyn_into::<Function>()?;
        Ok(Self { handle, is_private: true })
    }

    pub fn name(&self) -> String {
        property(&self.handle, "name").as_string().unwrap_or_default()
    }

    /// It is read from the disk as it is used, and so takes no memory.
    pub async fn content(&self) -> Result<File, Fault> {
        Ok(call(&self.handle, "getFile", &[]).await?.unchecked_into())
    }

    /// Writes `text` behind the present end or over all, and returns the new size. It is all or
    /// nothing: the browser writes to a copy, which takes the file's place when it is closed.
    pub async fn write(&self, text: &str, appends: bool) -> Result<f64, Fault> {
        let start = if appends { self.content().await?.size() } else { 0.0 };
        let options = JSON::parse(&format!(r#"{{"keepExistingData":{appends}}}"#))?;
        let stream = call(&self.handle, "createWritable", &[options]).await?;
        let steps = [("seek", vec![start.into()]), ("write", vec![text.into()]), ("close", vec![])];
        for (method, arguments) in steps {
            if let Err(fault) = call(&stream, method, &arguments).await {
                // A stream that has failed may have let go of its copy already.
                let _ = call(&stream, "abort", &[]).await;
                return Err(fault);
            }
        }
        Ok(start + text.len() as f64)
    }
}

/// The logs in the browser's own file system.
pub async fn kept_logs() -> Result<Vec<File>, Fault> {
    let handles = call(&folder().await?, "values", &[]).await?;
    let mut files = Vec::new();
    loop {
        let next = call(&handles, "next", &[]).await?;
        if property(&next, "done").is_truthy() {
            return Ok(files);
        }
        // The copy that is being written to may be listed, and cannot be read.
        let file = LogFile { handle: property(&next, "value"), is_private: true };
        if file.name().ends_with(".csv") {
            files.push(file.content().await?);
        }
    }
}

pub async fn delete_kept(name: &str) -> Result<(), Fault> {
    call(&folder().await?, "removeEntry", &[name.into()]).await.map(drop)
}

async fn folder() -> Result<JsValue, Fault> {
    let root = call(&property(&window().navigator(), "storage"), "getDirectory", &[]).await?;
    call(&root, "getDirectoryHandle", &[FOLDER.into(), JSON::parse(CREATE)?]).await
}

async fn call(object: &JsValue, method: &str, arguments: &[JsValue]) -> Result<JsValue, Fault> {
    let function: Function = property(object, method).dyn_into()?;
    let result = function.apply(object, &Array::from_iter(arguments))?;
    Ok(JsFuture::from(Promise::resolve(&result)).await?)
}
