"""usage: tflite-to-onnx.py MODEL.tflite MODEL.onnx

Converts MediaPipe's selfie segmentation to ONNX, from NHWC to NCHW. It knows only the operators
of that model. The numbers of fields and operators are those of TensorFlow Lite's schema.fbs.

ONNX Runtime convolves in a layout of its own, and spends half its time leaving and entering it for
the operators that lack one. So those are written in terms of the others.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from flatbuffers import number_types, table
from onnx import helper, numpy_helper

AVERAGE_POOL, CONV, DEPTHWISE, DEQUANTIZE, RESIZE, CUSTOM, MEAN = 1, 3, 4, 6, 23, 32, 40
ELEMENTWISE = {0: "Add", 14: "Sigmoid", 19: "Relu"}
MUL, HARD_SWISH = 18, 117
ACTIVATION_FIELD = {0: 0, MUL: 0, CONV: 3, DEPTHWISE: 4, AVERAGE_POOL: 5}
DTYPES = {0: "<f4", 1: "<f2", 2: "<i4"}


class Table:
    """A FlatBuffers table, read by the numbers of its fields."""

    def __init__(self, data: bytes, pointer: int) -> None:
        self.data = data
        self.raw = table.Table(data, table.Table(data, 0).Indirect(pointer))

    def offset(self, field: int) -> int:
        return int(self.raw.Offset(4 + 2 * field))

    def number(self, field: int, kind: Any = number_types.Int32Flags) -> int:
        return int(self.raw.GetSlot(4 + 2 * field, 0, kind))

    def byte(self, field: int) -> int:
        return self.number(field, number_types.Int8Flags)

    def array(self, field: int, kind: Any = number_types.Int32Flags) -> Any:
        offset = self.offset(field)
        return self.raw.GetVectorAsNumpy(kind, offset) if offset else np.zeros(0)

    def child(self, field: int) -> "Table":
        return Table(self.data, self.raw.Pos + self.offset(field))

    def children(self, field: int) -> list["Table"]:
        start, count = self.raw.Vector(self.offset(field)), self.raw.VectorLen(self.offset(field))
        return [Table(self.data, start + 4 * i) for i in range(count)]


class Converter:
    def __init__(self, data: bytes) -> None:
        model = Table(data, 0)
        self.graph = model.children(2)[0]
        self.codes = [max(code.byte(0), code.number(3)) for code in model.children(1)]
        self.shapes = [[int(n) for n in tensor.array(0)] for tensor in self.graph.children(0)]
        self.nodes: list[Any] = []
        self.weights: list[Any] = []
        self.constants: dict[int, Any] = {}
        buffers = model.children(4)
        for index, tensor in enumerate(self.graph.children(0)):
            stored = buffers[tensor.number(2)].array(0, number_types.Uint8Flags)
            if stored.size:
                values = stored.view(DTYPES[tensor.byte(1)])
                self.constants[index] = values.reshape(self.shapes[index])

    def weight(self, values: Any) -> str:
        self.weights.append(numpy_helper.from_array(values.copy(), f"w{len(self.weights)}"))
        return str(self.weights[-1].name)

    def add(self, name: str, inputs: list[str], **attributes: Any) -> str:
        self.nodes.append(helper.make_node(name, inputs, [f"n{len(self.nodes)}"], **attributes))
        return str(self.nodes[-1].output[0])

    def nchw(self, tensor: int) -> list[int]:
        return [self.shapes[tensor][axis] for axis in (0, 3, 1, 2)]

    def convolution(self, code: int, operator: Table) -> tuple[str, list[str], dict[str, Any]]:
        source, kernel, bias = operator.array(1)
        order = (0, 3, 1, 2) if code == CONV else (3, 0, 1, 2)
        weights = self.constants[kernel].transpose(order)
        sizes = list(weights.shape[2:])
        if code == CUSTOM:
            # A transposed convolution into one channel, whose patches do not overlap.
            assert weights.shape[1] == 1 and sizes[0] == sizes[1]
            taps = weights.reshape(len(weights), -1).T[:, :, None, None]
            patches = self.add("Conv", [f"t{source}", self.weight(taps),
                                        self.weight(self.constants[bias].repeat(len(taps)))])
            return "DepthToSpace", [patches], {"blocksize": sizes[0]}
        inputs = [f"t{source}", self.weight(weights), self.weight(self.constants[bias])]
        options = operator.child(4)
        strides = [options.number(2), options.number(1)]
        spans = zip(self.nchw(source)[2:], self.nchw(operator.array(2)[0])[2:], strides, sizes)
        pads = [max((out - 1) * stride + size - given, 0) for given, out, stride, size in spans]
        return "Conv", inputs, {
            "strides": strides,
            "pads": [pad // 2 for pad in pads] + [pad - pad // 2 for pad in pads],
            "group": len(weights) if code == DEPTHWISE else 1,
        }

    def translate(self, code: int, operator: Table) -> tuple[str, list[str], dict[str, Any]]:
        inputs = [f"t{index}" for index in operator.array(1)]
        shape = self.nchw(operator.array(2)[0])
        if code == HARD_SWISH:
            ones = self.weight(np.ones((shape[1], 1, 1, 1), np.float32))
            copy = self.add("Conv", [inputs[0], ones], group=shape[1])
            return "Mul", [inputs[0], self.add("HardSigmoid", [copy], alpha=1 / 6)], {}
        if code == MUL:
            size = self.weight(np.array(shape, np.int64))
            return "Mul", [name if self.nchw(index) == shape else
                           self.add("Resize", [name, "", "", size], nearest_mode="floor",
                                    coordinate_transformation_mode="asymmetric")
                           for name, index in zip(inputs, operator.array(1))], {}
        if code in (CONV, DEPTHWISE, CUSTOM):
            return self.convolution(code, operator)
        if code in (AVERAGE_POOL, MEAN):
            return "GlobalAveragePool", inputs[:1], {}
        if code == RESIZE:
            size = self.weight(np.array(shape, np.int64))
            return "Resize", [inputs[0], "", "", size], {"mode": "linear"}
        return ELEMENTWISE[code], inputs, {}

    def convert(self) -> Any:
        for operator in self.graph.children(3):
            code, result = self.codes[operator.number(0)], operator.array(2)[0]
            if code == DEQUANTIZE:
                self.constants[result] = self.constants[operator.array(1)[0]].astype(np.float32)
                continue
            if code in ACTIVATION_FIELD and operator.offset(4):
                assert operator.child(4).byte(ACTIVATION_FIELD[code]) == 0, "a fused activation"
            name, inputs, attributes = self.translate(code, operator)
            self.nodes.append(helper.make_node(name, inputs, [f"t{result}"], **attributes))
        given, made = (
            [helper.make_tensor_value_info(f"t{end}", onnx.TensorProto.FLOAT, self.nchw(end))]
            for end in (self.graph.array(1)[0], self.graph.array(2)[0])
        )
        graph = helper.make_graph(self.nodes, "person", given, made, self.weights)
        return helper.make_model(graph, ir_version=7, opset_imports=[helper.make_opsetid("", 14)])


if __name__ == "__main__":
    converted = Converter(Path(sys.argv[1]).read_bytes()).convert()
    onnx.checker.check_model(converted)
    onnx.save(converted, sys.argv[2])
