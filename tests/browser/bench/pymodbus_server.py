"""A pymodbus server at unit 1: `pymodbus_server.py PTY rtu|ascii`."""

import asyncio
import sys

from pymodbus import FramerType, ModbusDeviceIdentification
from pymodbus.server import ModbusSerialServer
from pymodbus.simulator import DataType, SimData, SimDevice


async def main(port, mode):
    tables = (
        [SimData(0, values=[index % 3 == 0 for index in range(32)], datatype=DataType.BITS)],
        [SimData(0, values=[index % 2 == 1 for index in range(32)], datatype=DataType.BITS)],
        [SimData(0, values=list(range(1000, 1300)), datatype=DataType.REGISTERS)],
        [SimData(0, values=[0x2F62, 0, 0x42F6, 0xE979, 0xFF38], datatype=DataType.REGISTERS)],
    )
    names = {"VendorName": "<b>pymodbus</b>", "ProductCode": "Bench", "MajorMinorRevision": "3"}
    server = ModbusSerialServer(
        SimDevice(id=1, simdata=tables),
        framer=FramerType(mode),
        port=port,
        identity=ModbusDeviceIdentification(info_name=names),
        ignore_missing_devices=True,
    )
    await server.serve_forever(background=True)
    print("ready", flush=True)
    await asyncio.Event().wait()


asyncio.run(main(*sys.argv[1:]))
