//! The demo's partners for the terminal protocols.
