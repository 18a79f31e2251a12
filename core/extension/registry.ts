import { KetworkError } from "./errors.js";
import { normalizeName } from "./names.js";
import { type Plugin, provisionsOf } from "./plugin.js";
import { type PointIdentity, PointProvision, type ServiceProvision } from "./provision.js";

export interface Entry<Kind = PointProvision> {
  readonly provision: Kind;
  readonly pluginName: string;
}

/** An alias points at a name and not at an entry, so that it follows an override. */
interface Alias {
  readonly alias: string;
  readonly targetKey: string;
}

/** One layer of registrations. It sees its parent's, and never writes to them. */
export class Registry {
  readonly #parent?: Registry;
  #plugins = new Map<string, Plugin>();
  #points = new Map<string, PointIdentity>();
  #names = new Map<PointIdentity, ReadonlyMap<string, Entry | Alias>>();
  #services = new Map<symbol, Entry<ServiceProvision>>();

  constructor(parent?: Registry) {
    this.#parent = parent;
  }

  /** Adds all that the plugin provides, or nothing. Returns false if this very plugin is here already. */
  add(plugin: Plugin): boolean {
    const provisions = provisionsOf(plugin);
    const namesake = this.#inherited((layer) => layer.#plugins.get(plugin.name));
    if (namesake === plugin) return false;
    if (namesake) {
      throw new KetworkError("DUPLICATE_NAME", `Another plugin named "${plugin.name}" is in use. Rename one of them.`);
    }

    const before = [new Map(this.#points), new Map(this.#names), new Map(this.#services)] as const;
    try {
      for (const provision of provisions) {
        if (provision instanceof PointProvision) this.#addEntry({ provision, pluginName: plugin.name });
        else this.#addService({ provision, pluginName: plugin.name });
      }
    } catch (error) {
      [this.#points, this.#names, this.#services] = before;
      throw error;
    }
    this.#plugins.set(plugin.name, plugin);
    return true;
  }

  find(point: PointIdentity, name: string): Entry | undefined {
    const key = normalizeName(name);
    const found = this.#inherited((layer) => layer.#names.get(point)?.get(key));
    return found && "targetKey" in found ? this.find(point, found.targetKey) : found;
  }

  /** In order of registration. */
  entries(point: PointIdentity): Entry[] {
    return [...this.#visibleNames(point).values()].filter((found) => "provision" in found);
  }

  aliasesOf(entry: Entry): string[] {
    const { point } = entry.provision;
    const aliases = [...this.#visibleNames(point).values()].filter((found) => "alias" in found);
    return aliases.map(({ alias }) => alias).filter((alias) => this.find(point, alias) === entry);
  }

  points(): PointIdentity[] {
    return [...new Set([...(this.#parent?.points() ?? []), ...this.#points.values()])];
  }

  findService(token: symbol): Entry<ServiceProvision> | undefined {
    return this.#inherited((layer) => layer.#services.get(token));
  }

  #inherited<Value>(lookUp: (layer: Registry) => Value | undefined): Value | undefined {
    return lookUp(this) ?? (this.#parent ? this.#parent.#inherited(lookUp) : undefined);
  }

  #visibleNames(point: PointIdentity): Map<string, Entry | Alias> {
    const inherited = this.#parent ? this.#parent.#visibleNames(point) : [];
    return new Map([...inherited, ...(this.#names.get(point) ?? [])]);
  }

  #addEntry(entry: Entry): void {
    const { point, name, provider } = entry.provision;
    if ((this.#inherited((layer) => layer.#points.get(point.name)) ?? point) !== point) {
      const message = `The plugin "${entry.pluginName}" uses a second extension point named "${point.name}".`;
      throw new KetworkError("DUPLICATE_NAME", `${message} Import the existing one, or rename yours.`);
    }
    for (const spelling of [name, ...provider.aliases]) {
      refuseDuplicate(`the ${point.noun} "${spelling}"`, entry, this.find(point, spelling));
    }

    // A table is replaced and never changed, which lets `add` undo its work.
    const names = new Map(this.#names.get(point));
    const targetKey = normalizeName(name);
    for (const alias of provider.aliases) names.set(normalizeName(alias), { alias, targetKey });
    this.#names.set(point, names.set(targetKey, entry));
    this.#points.set(point.name, point);
  }

  #addService(entry: Entry<ServiceProvision>): void {
    const { token, title } = entry.provision;
    refuseDuplicate(title, entry, this.findService(token));
    this.#services.set(token, entry);
  }
}

function refuseDuplicate(
  title: string,
  entry: Entry<PointProvision | ServiceProvision>,
  holder?: Entry<unknown>,
): void {
  if (!holder || entry.provision.provider.override) return;
  throw new KetworkError(
    "DUPLICATE_NAME",
    `The plugin "${entry.pluginName}" provides ${title}, which "${holder.pluginName}" already provides. ` +
      "Choose another name, or say `override: true`.",
  );
}

/** The layer under every runtime. Only the catalog adds to it. */
export const builtIns = new Registry();
