// What the bundle holds of other people's code. Bundling hides those packages from `npm audit`, so they are listed here.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** The packages that these bundled files come from. */
export function packagesOf(inputs) {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  const locked = readJson('package-lock.json').packages;
  const packages = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license, author } = readJson(join(folder, 'package.json'));
    const files = readdirSync(folder).filter((each) => /^(licen[cs]e|notice|copying)/i.test(each));
    const notice = files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n');
    return { name, version, license, author: author?.name ?? author, notice, integrity: locked[folder]?.integrity };
  });
  return [...new Map(packages.map((each) => [`${each.name}@${each.version}`, each])).values()];
}

/** A package that ships no licence text gets the one of another with the same licence, under its own author's name. */
export function licencesOf(packages) {
  const noticeFor = ({ name, license, author, notice }) => {
    if (notice) return notice;
    const terms = packages
      .map((each) => each.license === license && /^Permission (is hereby|to use)[\s\S]*/m.exec(each.notice)?.[0])
      .find(Boolean);
    if (!terms) throw new Error(`${name} has no licence text, and no other package has that of ${license}.`);
    return `Copyright (c) ${author ?? `the authors of ${name}`}\n\n${terms}`;
  };
  return packages
    .map((each) => `${each.name} ${each.version} (${each.license})\n\n${noticeFor(each)}`)
    .join(`\n${'-'.repeat(80)}\n`);
}

/** As CycloneDX. It has no time or serial number, so that the same source gives the same package. */
export function billOfMaterials(packages) {
  const componentOf = ({ name, version, license, integrity }, type) => {
    const purl = `pkg:npm/${name.replace('@', '%40')}@${version}`;
    const hash = integrity?.startsWith('sha512-') && Buffer.from(integrity.slice(7), 'base64').toString('hex');
    return {
      ...{ type, 'bom-ref': purl, name, version, purl },
      licenses: [/\s/.test(license) ? { expression: license } : { license: { id: license } }],
      hashes: hash ? [{ alg: 'SHA-512', content: hash }] : undefined,
    };
  };
  const own = componentOf(readJson('package.json'), 'application');
  const components = packages.map((each) => componentOf(each, 'library'));
  const dependencies = [{ ref: own.purl, dependsOn: components.map(({ purl }) => purl) }];
  const bill = {
    bomFormat: 'CycloneDX',
    specVersion: '1.5',
    version: 1,
    metadata: { component: own },
    components,
    dependencies,
  };
  return `${JSON.stringify(bill, null, 2)}\n`;
}
