import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { fullIntrospection, ids } from '../helpers/product';
import { query } from '../helpers/text';

describe('what engines add', () => {
  const APPSYNC = 'type Query { at(since: AWSDateTime): AWSJSON @aws_iam mail: AWSEmail }';

  test("AppSync's scalars need no declaration, and still differ from each other", () => {
    expect(ids(diffSchemas(APPSYNC, APPSYNC))).toEqual([]);
    expect(ids(diffSchemas(APPSYNC, APPSYNC.replace('AWSEmail', 'AWSPhone')))).toContainEqual(
      expect.stringContaining('Query.mail'),
    );
    expect(() => diffSchemas(APPSYNC, APPSYNC.replace('AWSEmail', 'AWSMail'))).toThrow('AWSMail');
  });

  test("AppSync's introspection equals its SDL", () => {
    const declared = 'scalar AWSDateTime "JSON." scalar AWSJSON scalar AWSEmail scalar AWSURL';
    const told = fullIntrospection(`${APPSYNC} ${declared} directive @aws_iam on FIELD_DEFINITION`);
    expect([...ids(diffSchemas(told, APPSYNC)), ...ids(diffSchemas(APPSYNC, told))]).toEqual([]);
  });

  test.each(['defer', 'stream', 'live'])('@%s is a removal only from SDL', (name) => {
    const declared = `${query('a')} directive @${name} on FIELD`;
    expect(ids(diffSchemas(fullIntrospection(declared), query('a')))).toEqual([]);
    expect(ids(diffSchemas(declared, query('a')))).toEqual([`directive-removed:@${name}`]);
    expect(ids(diffSchemas(fullIntrospection(declared), fullIntrospection(query('a'))))).toHaveLength(1);
  });

  test("a directive of the schema's own is a removal from introspection too", () => {
    const told = fullIntrospection(`${query('a')} directive @upper on FIELD`);
    expect(ids(diffSchemas(told, query('a')))).toEqual(['directive-removed:@upper']);
  });
});
