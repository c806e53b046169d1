// With NODE_EXTRA_CA_CERTS, every Node program takes twice as long to start. Only npm needs them, so it gets them by itself.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { rootCertificates } from 'node:tls';
import { fileURLToPath } from 'node:url';

export function setup() {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  if (!extra || !fs.existsSync(extra)) return;
  const bundle = fileURLToPath(new URL('../../node_modules/.cache/certificates.pem', import.meta.url));
  fs.mkdirSync(dirname(bundle), { recursive: true });
  fs.writeFileSync(bundle, [...rootCertificates, fs.readFileSync(extra, 'utf8')].join('\n'));
  process.env.npm_config_cafile ??= bundle;
}
