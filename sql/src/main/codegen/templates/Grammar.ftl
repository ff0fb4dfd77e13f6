<#--
  Calcite's grammar, with the productions of includes/ added. Its template has no hooks for most of what PostgreSQL adds,
  so a production here takes the place of Calcite's of the same name.
-->
<#assign calcite><#include "/@calcite/Parser.jj"></#assign>
<#assign additions>
    <#include "/@includes/queries.jj">
    <#include "/@includes/expressions.jj">
    <#include "/@includes/writes.jj">
</#assign>
<#list additions?matches(r"^[A-Za-z][\w<>]* (\w+)\(", "m") as production>
    <#assign name = production?groups[1]>
    <#assign calcite = calcite?replace(r"^([A-Za-z][\w<>]*) " + name + r"\(", "$1 Replaced" + name + "(", "rm")>
</#list>
<#assign members>
    extends ParserSupport
{
    /** The keywords that Calcite's productions also take for names. */
    public static final String[] NON_RESERVED = {<#list default.parser.nonReservedKeywords as word>"${word}", </#list>};

    @Override protected String image(int ahead) { return getToken(ahead).image; }

    @Override protected int position(int ahead) { return getToken(ahead).beginLine; }

    @Override protected void advance() { getNextToken(); }
</#assign>
${calcite?replace(r"extends SqlAbstractParserImpl\s*\{", members, "r")}
${additions}
