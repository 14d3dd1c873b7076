/** What a `visible` function is asked about. */
export interface AudienceElement {
  /** Such as `User`, `User.name` or `Query.user(id:)`. */
  coordinate: string;
  kind: 'type' | 'field' | 'argument' | 'input-field' | 'enum-value' | 'directive';
  name: string;
  /** The names that `@tag` gives this element itself. */
  tags: string[];
  /** The directives on the element, without `@`. */
  directives: { name: string; args: Record<string, unknown> }[];
}

/** Who the schema is compared for. Any audience hides what is `@inaccessible`. */
export interface Audience {
  includeTags?: string[];
  excludeTags?: string[];
  visible?: (element: AudienceElement) => boolean;
}
