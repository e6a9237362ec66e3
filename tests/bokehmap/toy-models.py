"""usage: toy-models.py FOLDER

Writes networks whose maps are known: most give the picture's green channel.
"""

import sys
from pathlib import Path

import numpy as np
from onnx import TensorProto, helper, numpy_helper


def write(name, shape, axis=1, channels=(1,), last="Identity", kind=TensorProto.FLOAT):
    nodes = [
        helper.make_node("Gather", ["picture", "channels"], ["picked"], axis=axis),
        helper.make_node(last, ["picked"], ["map"]),
    ]
    graph = helper.make_graph(
        nodes, name, [helper.make_tensor_value_info("picture", kind, shape)],
        [helper.make_tensor_value_info("map", kind, None)],
        [numpy_helper.from_array(np.array(channels), "channels")])
    model = helper.make_model(graph, ir_version=7, opset_imports=[helper.make_opsetid("", 14)])
    (folder / f"{name}.onnx").write_bytes(model.SerializeToString())


folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)
write("planar", [1, 3, 45, 63])
write("packed", [1, 48, 64, 3], axis=3)
write("free", ["n", 3, "h", "w"], channels=1)
write("roots", [1, 3, 48, 64], last="Sqrt")
write("logarithms", [1, 3, 48, 64], last="Log")
write("huge", [1, 3, 100000, 100000])
write("grey", [1, 1, 48, 64], channels=(0,))
write("bytes", [1, 3, 48, 64], kind=TensorProto.UINT8)
write("classes", [1, 3, 48, 64], channels=(0, 1))
(folder / "cut.onnx").write_bytes((folder / "planar.onnx").read_bytes()[:60])
