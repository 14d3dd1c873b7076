import type { GraphQLSchema } from 'graphql';
import type { ParsedPointer } from '../sources/load/pointers';
import { isUrl } from '../sources/network/address';
import type { CodegenHost } from './host';

// A `schema` at a URL is stored by codegen and by our commands alike, so both must ask the same and build the same.
// Codegen's URL loader therefore does that for our commands too, and only its requests go through our client.

export const isSchemaUrl = ({ text, options }: ParsedPointer): boolean => isUrl(text) && options.loader === undefined;

/** As in codegen, the root of the config and its `config` hold defaults for each pointer. */
const defaultsOf = ({ config }: CodegenHost): object => ({ ...config, ...(config?.config as object | undefined) });

/** `onError` gets our client's error, which codegen's loader would reword and quote the address in. */
export function throughOwnClient(
  host: CodegenHost,
  { text, options: own }: ParsedPointer,
  onError: (error: unknown) => void,
): ParsedPointer {
  const options = { ...defaultsOf(host), ...own };
  async function customFetch(url: string, request: RequestInit): Promise<Response> {
    try {
      const { fetchSchema } = await import('../sources/load/url');
      const body = await fetchSchema({ text, options }, host.base ?? '.', url, request);
      return new Response(body, { headers: { 'content-type': 'application/json' } });
    } catch (error) {
      onError(error);
      throw error;
    }
  }
  // The loader's own timeout and retries would race with ours.
  return { text, options: { ...own, customFetch, timeout: undefined, retry: undefined } };
}

/** The pointer, for our own loaders to read as codegen would. */
export function withCodegenLoader(host: CodegenHost, pointer: ParsedPointer): ParsedPointer {
  async function loader(): Promise<GraphQLSchema | undefined> {
    const { UrlLoader } = await import('@graphql-tools/url-loader');
    const errors: unknown[] = [];
    const { options } = throughOwnClient(host, pointer, (error) => errors.push(error));
    const all = { assumeValidSDL: true, ...defaultsOf(host), ...options };
    const [source] = await new UrlLoader().load(pointer.text, all as object).catch((error: unknown) => {
      throw errors[0] ?? error;
    });
    return source?.schema;
  }
  return { ...pointer, options: { ...pointer.options, loader } };
}
