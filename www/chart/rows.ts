// A chart's values as a table for people, and as numbers for a spreadsheet.

import type { Axis, Chart, HeatMap, Point, Series } from "../protocol.js";
import { numberOf, titleOf, withUnit, written } from "./numbers.js";
import { inWords } from "./series.js";

/** A table, by rows. */
export type Data = (string | number)[][];

/** One series as a column of a table. */
interface Column {
  series: Series;
  name: string;
  byX: Map<number, Point>;
}

function columnsOf({ series: all }: Chart): [Column[], number[]] {
  // A simulated line is drawn twice, the second time as its dots.
  // The dots of several lines together would make no column.
  const isColumn = ({ points }: Series) =>
    points.length > 0 && new Set(points.map((point) => point[0])).size === points.length;
  const distinct = all.filter(
    (series) => series.style !== "dots" || (all[0]?.accuracy !== "simulated" && isColumn(series)),
  );
  const columns = distinct.map((series) => ({
    series,
    name:
      series.flow && series.style === "dots"
        ? `${series.name}, simulated`
        : series.accuracy === "approximate"
          ? [series.name, "approximate"].filter(Boolean).join(", ")
          : (series.name ?? (series.accuracy === "simulated" ? "simulated" : "calculated")),
    byX: new Map(series.points.map((point) => [point[0], point])),
  }));
  return [columns, [...new Set(columns.flatMap(({ byX }) => [...byX.keys()]))].sort((a, b) => a - b)];
}

function nameOf({ x: axis, rows }: Chart, x: number): string | undefined {
  return axis.clock ? withUnit(axis, x) : rows[x];
}

export function rowsOf(chart: Chart): string[][] {
  if (chart.map) return mapRows(chart, chart.map);
  const [columns, xs] = columnsOf(chart);
  const cells = (x: number) =>
    columns.map(({ byX }) => byX.get(x)).map((point) => (point ? inWords(chart, point) : ""));
  return [
    [titleOf(chart.x), ...columns.map(({ name }) => `${chart.y.label}, ${name}`)],
    ...xs.map((x) => [nameOf(chart, x) ?? written(x * chart.x.scale, 6), ...cells(x)]),
  ];
}

/** About a dozen rows and columns of the map. */
function mapRows(chart: Chart, map: HeatMap): string[][] {
  const sample = (values: number[]) =>
    [...values.entries()].filter(([index]) => index % Math.ceil(values.length / 14) === 0);
  const cell = (column: number, row: number) => {
    const found = map.cells[row * map.xs.length + column];
    return found?.[2]
      ? `${map.accuracy === "approximate" ? "≈ " : ""}${withUnit(map.colour, numberOf(found[0]), 3)}${found[1] ? ` ± ${withUnit(map.colour, found[1], 2)}` : ""}${found[3] ? " ✓" : ""}`
      : found
        ? "overloaded"
        : "";
  };
  const columns = sample(map.xs);
  const header = [
    `${chart.y.label} ↓, ${chart.x.label} →${map.goal ? " (✓ meets the goal)" : ""}`,
    ...columns.map(([, x]) => withUnit(chart.x, x, 3)),
  ];
  return [
    header,
    ...sample(map.ys).map(([row, y]) => [withUnit(chart.y, y, 3), ...columns.map(([column]) => cell(column, row))]),
  ];
}

/** In the axis's unit, without the noise that a change of unit leaves. */
export function scaled({ scale }: Pick<Axis, "scale">, value: number | "infinite" | undefined): string | number {
  return typeof value === "number" ? Number((value * scale).toPrecision(12)) : (value ?? "");
}

export function dataOf(chart: Chart): Data {
  const { map } = chart;
  if (map) {
    const rows = map.cells.flatMap((cell, index) => {
      const place = [
        scaled(chart.x, map.xs[index % map.xs.length]),
        scaled(chart.y, map.ys[Math.floor(index / map.xs.length)]),
      ];
      return cell
        ? [
            [
              ...place,
              scaled(map.colour, cell[0]),
              scaled(map.colour, cell[1]),
              String(cell[2]),
              map.goal ? String(cell[3]) : "",
              map.accuracy,
            ],
          ]
        : [];
    });
    return [
      [
        titleOf(chart.x),
        titleOf(chart.y),
        titleOf(map.colour),
        "Confidence interval (±)",
        "Stable",
        "Meets the goal",
        "Accuracy",
      ],
      ...rows,
    ];
  }
  const [columns, xs] = columnsOf(chart);
  const both = <T>({ series }: Column, value: T, halfWidth: T) =>
    series.accuracy === "simulated" ? [value, halfWidth] : [value];
  const header = columns.flatMap((column) =>
    both(column, `${titleOf(chart.y)}, ${column.name}`, `Confidence interval (±), ${column.name}`),
  );
  const cells = (x: number) =>
    columns.flatMap((column) =>
      both(column, scaled(chart.y, column.byX.get(x)?.[1]), scaled(chart.y, column.byX.get(x)?.[2])),
    );
  return [[titleOf(chart.x), ...header], ...xs.map((x) => [nameOf(chart, x) ?? scaled(chart.x, x), ...cells(x)])];
}
