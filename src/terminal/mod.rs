//! Terminal sessions over any byte stream: ASCII, STX/ETX, 3964(R) and RK512.
