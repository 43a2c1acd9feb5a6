/** The one way in for every load: asks each resolver in turn, follows redirects, and refuses what none of them knows. */
import { withoutCredentials } from './callers.js';
import { isDataUri, readDataUri } from './data-uri.js';
import { decodeText } from './decoding/encoding.js';
import type { EntityLimits } from './decoding/entities.js';
import { decodeXml } from './decoding/xml.js';
import { ResourceError, systemCode, tooLarge } from './errors.js';
import type { LoadContext, Redirect, Resolver, Resource } from './resolver.js';
import { displayUri } from './uris.js';

export type Load = (uri: string, context: LoadContext) => Promise<Resource>;

/** The base URI of a posted document that was given none. Nothing can be loaded from it. */
export const POSTED_URI = 'posted:/';

const MAX_REDIRECTS = 10;

function refusal(uri: URL, redirected: boolean): ResourceError {
  const shown = displayUri(uri);
  const why =
    uri.protocol === 'posted:'
      ? 'a posted document has no base URI, unless the request gives one as base=.'
      : 'it is not in a configured service, the catalog or the stylesheet folder.';
  const subject = redirected ? `A redirect led to ${shown}, which` : shown;
  return new ResourceError('not-allowed', `${subject} may not be loaded: ${why}`, { uri: shown });
}

async function ask(chain: readonly Resolver[], uri: URL, context: LoadContext) {
  try {
    for (const resolver of chain) {
      const answer: Resource | Redirect | undefined = await resolver(uri, context);
      if (answer) return answer;
    }
    return undefined;
  } catch (cause) {
    context.signal.throwIfAborted();
    if (cause instanceof ResourceError && cause.details.uri !== undefined) throw cause;
    const shown = displayUri(uri);
    // A user's resolver need not say which URI failed, and a fault without one is laid to the source.
    if (cause instanceof ResourceError) {
      throw new ResourceError(cause.code, cause.message, { ...cause.details, uri: shown }, { cause: cause.cause });
    }
    // A handler that asked for a report was told of a circle, and let the error pass.
    if (systemCode(cause) === 'circle')
      throw new ResourceError('circle', `${shown} leads in a circle.`, { uri: shown });
    // What a handler or a user's resolver throws may say anything, so only the log gets it.
    throw new ResourceError('upstream-failed', `Loading ${shown} failed; the log says why.`, { uri: shown }, { cause });
  }
}

export function createLoad(chain: readonly Resolver[]): Load {
  return async (reference, given) => {
    if (isDataUri(reference)) return readDataUri(reference);
    let target = reference;
    let context = given;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      context.signal.throwIfAborted();
      const uri = URL.parse(target);
      if (!uri) throw new ResourceError('bad-uri', `"${displayUri(target)}" is not an absolute URI.`);
      uri.hash = '';
      const answer = await (context.recorder?.request(uri, context, (recorded) => ask(chain, uri, recorded)) ??
        ask(chain, uri, context));
      if (!answer) throw refusal(uri, redirects > 0);
      if ('redirect' in answer) {
        target = answer.redirect;
        if (answer.crossOrigin) context = { ...context, caller: withoutCredentials(context.caller) };
        continue;
      }
      if (answer.bytes.length > context.maxBytes) throw tooLarge(displayUri(uri), context.maxBytes);
      return redirects > 0 ? { ...answer, redirected: true, crossOrigin: context !== given } : answer;
    }
    const shown = displayUri(reference);
    throw new ResourceError('upstream-failed', `${shown} redirects more than ${MAX_REDIRECTS} times.`, { uri: shown });
  };
}

/** Only a local file may take entities from outside itself, and only from other files. A DTD is never fetched. */
export const loadsExternalEntities = (uri: string): boolean => uri.startsWith('file:');

/** Decodes XML that came through the chain, with the external entities that it may have. */
export function decodeLoadedXml(
  text: string,
  uri: string,
  load: (uri: string) => Promise<Resource>,
  limits?: EntityLimits,
) {
  const loadEntity = async (entity: string) => {
    const resource = loadsExternalEntities(entity) ? await load(entity).catch(() => undefined) : undefined;
    return resource && decodeText(resource.bytes).replace(/^\s*<\?xml\s[^>]*\?>/, '');
  };
  return decodeXml(text, loadsExternalEntities(uri) ? { ...limits, uri, loadEntity } : limits);
}
