//! What is known about each device, stated once as data.
