"""Draws lines on two logarithmic axes, as SVG."""

from math import log

WIDTH, HEIGHT = 720, 340
LEFT, RIGHT, TOP, BOTTOM = 50, 150, 30, 45
COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#666666")
Line = list[tuple[float, float]]


def draw(lines: dict[str, Line], x_title: str, y_title: str) -> str:
    xs, ys = zip(*(point for line in lines.values() for point in line))
    lowest, highest = min(ys) / 1.2, max(ys) * 1.2

    def across(x: float) -> int:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * log(x / min(xs), max(xs) / min(xs)))

    def down(y: float) -> int:
        return round(TOP + (HEIGHT - TOP - BOTTOM) * log(highest / y, highest / lowest))

    def text(x: int, y: int, words: object, anchor: str, colour: str = "black") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{words}</text>'

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
             text(10, 18, y_title, "start"),
             text((LEFT + WIDTH - RIGHT) // 2, HEIGHT - 6, x_title, "middle")]
    for x in (2 ** k for k in range(10) if min(xs) <= 2 ** k <= max(xs)):
        parts.append(text(across(x), HEIGHT - BOTTOM + 18, x, "middle"))
    for y in (y for y in (1, 2, 5, 10, 20, 50, 100, 200, 500) if lowest <= y <= highest):
        parts += [f'<path d="M{LEFT} {down(y)}H{WIDTH - RIGHT}" stroke="#ddd"/>',
                  text(LEFT - 8, down(y) + 4, y, "end")]

    label_y = 0
    for colour, name in zip(COLOURS, sorted(lines, key=lambda name: -lines[name][-1][1])):
        points = " ".join(f"{across(x)},{down(y)}" for x, y in lines[name])
        label_y = max(down(lines[name][-1][1]) + 4, label_y + 15)
        parts += [f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>',
                  text(WIDTH - RIGHT + 8, label_y, name, "start", colour)]
    return (f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}"'
            ' font-family="sans-serif" font-size="13">\n' + "\n".join(parts) + "\n</svg>\n")
