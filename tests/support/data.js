// Data files that are made up, the same on every run.

import { strToU8, zipSync } from "fflate";

export function dice(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Calls that come at 200 an hour and last a Weibull time of about 3 minutes. With `burst`, the rate jumps up and down. */
export function callLog(count, burst = 1) {
  const [next, lines] = [dice(7), ["id,start,duration (s)"]];
  for (let call = 1, time = Date.UTC(2026, 2, 16, 8); call <= count; call++) {
    time -= 18_000 * Math.log(next()) * (call % 400 < 200 ? burst : 1 / burst);
    lines.push(`${call},${new Date(time).toISOString()},${(200 * (-Math.log(next())) ** 0.6).toFixed(4)}`);
  }
  return `${lines.join("\n")}\n`;
}

/** Quarter-hours of up to 600 calls, each with its own handling time. */
export function quarterHours(count) {
  const next = dice(11);
  const row = (_, index) => {
    const calls = Math.round((300 - 280 * Math.cos((Math.PI * index) / 48)) * (0.9 + 0.2 * next()));
    return `${new Date(Date.UTC(2026, 0, 1, 0, 15 * index)).toISOString()},${calls},${(160 + 40 * next()).toFixed(1)}`;
  };
  return `start,calls,aht\n${Array.from({ length: count }, row).join("\n")}\n`;
}

export const MORNING = "Interval;Calls;Agents\n09:00;170;21\n09:30;100;14\n10:00;0;0\nTotal;270;\n";

/** An xlsx file of one sheet, whose cells hold text. `padding` spaces follow the sheet. */
export function workbook(rows, padding = 0) {
  const office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const link = (type, target) =>
    `<Relationships><Relationship Id="r1" Type="${office}/${type}" Target="${target}"/></Relationships>`;
  const cells = (row) => row.map((cell) => `<c t="inlineStr"><is><t>${cell}</t></is></c>`).join("");
  const parts = {
    "_rels/.rels": link("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": `<workbook xmlns:r="${office}"><sheets><sheet name="Day" sheetId="1" r:id="r1"/></sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
    "xl/worksheets/sheet1.xml": `<worksheet><sheetData>${rows.map((row) => `<row>${cells(row)}</row>`).join("")}</sheetData></worksheet>${" ".repeat(padding)}`,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)]))));
}
