// The drawing. Each link is a group in its own axes, moved to the origin and angle that Python computed.

const LAYERS = { hatch: 0, ground: 0, wheel: 0, plate: 1, bar: 1, guide: 2, block: 3 };
const CURVE_COLOURS = ["#1b7f3b", "#7d55a8"];

class Stage {
  constructor(element) {
    this.element = element;
    this.view = null; // {x, y, scale} once the user has zoomed or panned; until then the drawing fits
    this.pointers = new Map();
    element.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, this.locate(event));
    });
    element.addEventListener("pointermove", (event) => this.onDrag(event));
    for (const type of ["pointerup", "pointercancel"]) {
      element.addEventListener(type, (event) => this.pointers.delete(event.pointerId));
    }
    element.addEventListener("dblclick", () => this.fit());
    new ResizeObserver(() => this.assembly && this.layOut()).observe(element);
  }

  /** `rivals` are the other designs' assemblies, whose traced paths are drawn for comparison. */
  load(assembly, units, rivals) {
    this.assembly = assembly;
    this.units = units;
    const line = (style, corners, closed, more) => svg("path", { class: style, d: pathThrough(corners, closed), ...more });
    const paths = (one, style) =>
      one.points.flatMap((point, index) => {
        const [xs, ys] = one.outputs[index].series[0];
        const corners = xs.map((x, step) => (one.assembled[step] ? [x, ys[step]] : [null, null]));
        return style(point) ? [line(style(point), corners)] : [];
      });
    const layers = [0, 1, 2, 3].map(() => svg("g"));
    this.bodies = assembly.bodies.map((body) => {
      const groups = layers.map((layer) => layer.appendChild(svg("g", { color: body.colour })));
      for (const { style, corners } of body.shapes) {
        groups[LAYERS[style]].append(line(style, corners, style !== "bar" && style !== "hatch"));
      }
      return groups;
    });
    const { loads } = assembly.loads[0];
    this.glyphs = loads.map((load) => load.glyphs.map(({ style, corners }) => line(`load ${style}`, corners, style !== "wire")));
    this.loadNames = loads.map(({ name }) => svg("text", { class: "load-name", "text-anchor": "middle" }, name ?? ""));
    for (const glyph of this.glyphs.flat()) layers[glyph.classList.contains("payload") ? 0 : 3].append(glyph);
    const rays = assembly.marks.flatMap(({ at, ways }) =>
      (ways ?? []).map(([dx, dy], side) => {
        const [x, y] = at[side];
        const reach = 2.8 * assembly.unit;
        return line(side ? "achieved" : "wanted", x === null ? [] : [[x, y], [x + reach * dx, y + reach * dy]]);
      }),
    );
    this.world = svg(
      "g",
      {},
      ...assembly.regions.map(({ kind, corners }) => line(kind, corners, true)),
      ...assembly.curves.map(({ corners }, index) => line("curve", corners, false, { color: CURVE_COLOURS[index] })),
      ...assembly.wantedCurves.map((corners) => line("wanted-curve", corners, false)),
      ...rivals.flatMap((rival) => paths(rival, (point) => point.traced && "rival")),
      ...paths(assembly, (point) => point.moves && (point.traced ? "traced" : "path")),
      ...layers,
      ...rays,
    );
    // Pins and text keep their size on the screen, so they are placed outside the zoomed group.
    this.still = svg("g");
    this.joints = assembly.points.map((point) => svg("circle", point.pin ? { class: "joint pin", r: 4.5 } : { class: "joint dot", r: 2.2 }));
    this.labels = assembly.labels.map(({ text, side }) =>
      svg("text", { "text-anchor": side[0] > 0.4 ? "start" : side[0] < -0.4 ? "end" : "middle" }, text),
    );
    const pinsLast = [false, true].flatMap((pin) => this.joints.filter((_, index) => assembly.points[index].pin === pin));
    this.element.replaceChildren(this.world, this.still, ...pinsLast, ...this.loadNames, ...this.labels);
    this.step = assembly.start;
    this.layOut();
  }

  get camera() {
    const [[left, bottom], [right, top]] = this.assembly.box;
    const scale = Math.min(this.width / (right - left), this.height / (top - bottom));
    return this.view ?? { x: (left + right) / 2, y: (bottom + top) / 2, scale };
  }

  toScreen([x, y]) {
    const camera = this.camera;
    return [this.width / 2 + (x - camera.x) * camera.scale, this.height / 2 - (y - camera.y) * camera.scale];
  }

  layOut() {
    const { width, height } = this.element.getBoundingClientRect();
    [this.width, this.height] = [width || 600, height || 400];
    this.element.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    const { scale } = this.camera;
    this.world.setAttribute("transform", `matrix(${scale} 0 0 ${-scale} ${this.toScreen([0, 0]).join(" ")})`);
    const { marks } = this.assembly;
    const dots = marks.flatMap(({ number, at, ways }) => {
      const [[x, y], [achievedX, achievedY]] = at.map((point) => this.toScreen(point));
      const [awayX, awayY] = ways ? ways[0] : [0, -1];
      return [
        at[0][0] !== null && svg("circle", { class: "wanted", cx: x, cy: y, r: 5 }),
        at[1][0] !== null && svg("circle", { class: "achieved", cx: achievedX, cy: achievedY, r: 1.2 }),
        number && marks.length <= 10 && svg("text", { class: "small", x: x - 13 * awayX, y: y + 13 * awayY, "text-anchor": "middle" }, number),
      ].filter(Boolean);
    });
    const length = roundStep(50 / scale);
    const ruler = svg("path", { class: "ruler", d: `M12 ${this.height - 14}v4h${length * scale}v-4` });
    const caption = svg("text", { class: "small", x: 18 + length * scale, y: this.height - 12 }, `${formatted(length)} ${this.units ?? ""}`);
    this.still.replaceChildren(...dots, ruler, caption);
    this.show(this.step);
  }

  /** Loads may differ with the `direction` in which the input moves. */
  showLoads(step, direction) {
    const { loads } = this.assembly.loads.find((way) => way.direction === direction) ?? this.assembly.loads[0];
    loads.forEach(({ glyphs, namedAt }, index) => {
      glyphs.forEach(({ poses }, rank) => {
        const node = this.glyphs[index][rank];
        node.style.display = poses[step] ? "" : "none";
        if (poses[step]) node.setAttribute("transform", `matrix(${poses[step].join(" ")})`);
      });
      const at = namedAt?.[step] ?? [null, null];
      const [x, y] = this.toScreen(at);
      filled(this.loadNames[index], { x, y }, []).style.display = at[0] === null ? "none" : "";
    });
  }

  show(step, direction = this.direction) {
    [this.step, this.direction] = [step, direction];
    this.showLoads(step, direction);
    const { bodies, labels, outputs, unit } = this.assembly;
    const value = (output) => outputs[output].series[0].map((part) => part[step]);
    bodies.forEach((body, index) => {
      const [x, y] = body.origin === null ? [0, 0] : value(body.origin);
      const [angle] = value(body.angle);
      for (const group of this.bodies[index]) {
        group.style.display = x === null || angle === null ? "none" : "";
        group.setAttribute("transform", `translate(${x ?? 0} ${y ?? 0}) rotate(${angle ?? 0})`);
      }
    });
    const place = (node, point, names, [dx, dy] = [0, 0]) => {
      const [x, y] = this.toScreen(value(point));
      node.style.display = value(point)[0] === null ? "none" : "";
      node.setAttribute(names[0], x + dx);
      node.setAttribute(names[1], y - dy);
    };
    this.joints.forEach((joint, point) => place(joint, point, ["cx", "cy"]));
    const away = 11 + Math.min(0.7 * unit * this.camera.scale, 14);
    labels.forEach(({ point, side }, index) => place(this.labels[index], point, ["x", "y"], side.map((part) => part * away)));
  }

  fit() {
    this.view = null;
    this.layOut();
  }

  /** Zoom by `factor`, and move what was under the screen point `from` to `to`. */
  move(factor, from = [this.width / 2, this.height / 2], to = from) {
    const { x, y, scale } = this.camera;
    const zoomed = Math.min(Math.max(scale * factor, 0.05 / this.assembly.unit), 1e5 / this.assembly.unit);
    this.view = {
      x: x + (from[0] - this.width / 2) / scale - (to[0] - this.width / 2) / zoomed,
      y: y - (from[1] - this.height / 2) / scale + (to[1] - this.height / 2) / zoomed,
      scale: zoomed,
    };
    this.layOut();
  }

  locate(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  onWheel(event) {
    event.preventDefault();
    this.move(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), this.locate(event));
  }

  onDrag(event) {
    const from = this.pointers.get(event.pointerId);
    if (!from) return;
    const to = this.locate(event);
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
    const between = (point) => point.map((part, axis) => (part + other[axis]) / 2);
    this.pointers.set(event.pointerId, to);
    if (other) this.move(apart(to) / apart(from), between(from), between(to));
    else this.move(1, from, to);
  }
}
