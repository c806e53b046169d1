import { failure, usageError } from '../../base/errors.js';
import { remembering } from '../../base/remembering.js';
import type { Reporter } from '../../secrets/reporter.js';
import type { Forge } from './forge.js';
import { findSite, type Site } from './sites.js';

/** A repository on a forge. */
export interface Hosted {
  forge: Forge;
  path: string;
}

/** One client for each site, so that all requests to it share its limits. */
export class Forges {
  private readonly once = remembering();

  constructor(
    private readonly sites: Site[],
    private readonly reporter: Reporter,
  ) {}

  /** Undefined for any other remote, and without a token unless that `isNeeded`. */
  async hosting(url: string, isNeeded: boolean): Promise<Hosted | undefined> {
    const found = findSite(this.sites, url);
    return found && (isNeeded || found.site.token)
      ? { forge: await this.clientOf(found.site), path: found.path }
      : undefined;
  }

  /** The addresses for `github:acme` or `gitlab:group`. */
  async repositoriesOf(written: string): Promise<string[]> {
    const [, kind, owner = ''] = /^(github|gitlab):([\w.-]+(?:\/[\w.-]+)*)\/?$/.exec(written) ?? [];
    const site = this.sites.find((each) => each.kind === kind);
    if (!site) throw usageError(`--owner takes github:<organization> or gitlab:<group>, not "${written}".`);
    // Built here, so that no reply can send git elsewhere.
    return (await (await this.clientOf(site)).list(owner)).map((path) => `${site.url}/${path}.git`);
  }

  private clientOf(site: Site): Promise<Forge> {
    return this.once([site.url], async () => {
      if (!site.token) {
        throw failure(`There is no token for ${new URL(site.url).host}.`, {
          hint: `Set ${site.tokenName} to one that may push and open requests there.`,
        });
      }
      const Client =
        site.kind === 'github' ? (await import('./github.js')).GitHub : (await import('./gitlab.js')).GitLab;
      return new Client(site, this.reporter);
    });
  }
}
