// The recipes of docs/reference/embedding.md, through real builds of MkDocs and Sphinx.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { cache } from "../../scripts/setup.js";
import { button, figure, reads, slider, useChromium } from "../support/browser.js";
import { inProject } from "../support/paths.js";
import { downloaded, hostSite } from "../support/site.js";

const open = useChromium();
const tools = join(cache, "site-builders");
const recipes = readFileSync(inProject("docs/reference/embedding.md"), "utf8");
const recipe = (platform) => recipes.match(new RegExp(`\\*\\*${platform}\\*\\*.*?\`\`\`\\w+\\n(.*?)\`\`\``, "s"))[1];

before(() => {
  execFileSync("python3", ["-m", "venv", tools]);
  execFileSync(join(tools, "bin/pip"), ["install", "--quiet", "mkdocs<2", "sphinx"]);
});

const BUILDS = {
  MkDocs: {
    files: {
      "mkdocs.yml": "site_name: Course\ntheme: { name: mkdocs, highlightjs: false }\n",
      "docs/week1.md": `# Week 1\n\n${recipe("MkDocs")}`,
    },
    lab: "docs/lab.html",
    command: ["mkdocs", "build", "--quiet"],
    page: "site/week1/",
  },
  Sphinx: {
    files: { "conf.py": 'html_static_path = ["_static"]\n', "index.rst": `Week 1\n======\n\n${recipe("Sphinx")}` },
    lab: "_static/lab.html",
    command: ["sphinx-build", "-q", ".", "site"],
    page: "site/",
  },
};

for (const [platform, { files, lab, command, page: path }] of Object.entries(BUILDS)) {
  test(`the recipe for ${platform} works`, async (t) => {
    const maker = await open(t);
    await button(maker, "Embed").click();
    const { bytes } = await downloaded(maker, () => button(maker, "One HTML file").click());
    const site = await hostSite(t, { ...files, [lab]: bytes });
    execFileSync(join(tools, "bin", command[0]), command.slice(1), { cwd: site.folder });
    // Sphinx's theme names no icon, so the browser's own guess at one fails.
    const frame = (await open(t, site.address + path, { tolerated: /404/ })).frameLocator("iframe");
    await reads(figure(frame, "service_level"), "88.8%");
    await slider(frame, "model.arrivals.rate").press("End");
    await reads(frame.locator(".sentence"), /grows by 40 calls an hour/);
  });
}
