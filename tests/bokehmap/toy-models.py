"""usage: toy-models.py FOLDER

Writes networks whose maps are known: most give the picture's green channel.
"""

import sys
from pathlib import Path

import numpy as np
from onnx import TensorProto, helper, numpy_helper

node = helper.make_node


def save(name, nodes, shape, constants, kind=TensorProto.FLOAT, outputs=("map",)):
    graph = helper.make_graph(
        nodes, name, [helper.make_tensor_value_info("picture", kind, shape)],
        [helper.make_tensor_value_info(output, kind, None) for output in outputs],
        [numpy_helper.from_array(np.array(value), key) for key, value in constants.items()])
    model = helper.make_model(graph, ir_version=7, opset_imports=[helper.make_opsetid("", 14)])
    (folder / f"{name}.onnx").write_bytes(model.SerializeToString())


def write(name, shape, axis=1, channels=(1,), last="Identity", **rest):
    save(name, [node("Gather", ["picture", "channels"], ["picked"], axis=axis),
                node(last, ["picked"], ["map"]), node("Identity", ["picture"], ["other"])],
         shape, {"channels": channels}, **rest)


def write_with_term(name, shape, nodes, constants, share=1):
    """The map is `share` of the green channel, plus the term that the nodes give."""
    save(name, [*nodes, node("Gather", ["picture", "green"], ["picked"], axis=1),
                node("Mul", ["picked", "share"], ["part"]), node("Add", ["part", "term"], ["map"])],
         shape, {**constants, "green": 1, "share": np.float32(share)})


folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)
write("planar", [1, 3, 45, 63])
write("packed", [1, 48, 64, 3], axis=3)
write("free", ["n", 3, "h", "w"], channels=1)
write("bytes", [1, 3, 48, 64], kind=TensorProto.UINT8)
write("halves", [1, 3, 48, 64], kind=TensorProto.FLOAT16)
write("stacked", [1, 1, 3, 48, 64], axis=2)
write("classes", [1, 3, 48, 64], channels=(0, 1))
write("outputs", [1, 3, 48, 64], outputs=("map", "other"))
write("roots", [1, 3, 48, 64], last="Sqrt")
write("logarithms", [1, 3, 48, 64], last="Log")
write("huge", [1, 3, 100000, 100000])
write("grey", [1, 1, 48, 64], channels=(0,))
write("doubles", [1, 3, 48, 64], kind=TensorProto.DOUBLE)
write("colours", [1, 3, 48, 64], channels=(0, 1, 2))
(folder / "cut.onnx").write_bytes((folder / "planar.onnx").read_bytes()[:60])

(folder / "configured").mkdir(exist_ok=True)
(folder / "configured/planar.onnx").write_bytes((folder / "planar.onnx").read_bytes())
(folder / "configured/preprocessor_config.json").write_text('{"image_std": 2}')

# Logits, from -8 for black to 8 for white.
save("logits", [node("Gather", ["picture", "second"], ["green"], axis=1),
                node("Mul", ["green", "span"], ["wide"]), node("Sub", ["wide", "half"], ["map"])],
     [1, 3, 48, 64], {"second": [1], "span": np.float32(16), "half": np.float32(8)})

# A thousandth of the height that it is fed.
write_with_term("height", [1, 3, "h", "w"], [
    node("Shape", ["picture"], ["sides"]), node("Gather", ["sides", "third"], ["side"]),
    node("Cast", ["side"], ["number"], to=TensorProto.FLOAT),
    node("Div", ["number", "thousand"], ["term"]),
], {"third": 2, "thousand": np.float32(1000)}, share=0)

# It squares a large matrix of zeros, again and again.
write_with_term("slow", [1, 3, 48, 64], [
    node("ReduceMin", ["picture"], ["least"], keepdims=0),
    node("Sub", ["least", "least"], ["zero"]),
    node("Expand", ["zero", "sides"], ["m0"]),
    *(node("MatMul", [f"m{i}", f"m{i}"], [f"m{i + 1}"]) for i in range(13)),
    node("ReduceMax", ["m13"], ["term"], keepdims=0),
], {"sides": (1024, 1024)})
