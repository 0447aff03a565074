// Files that a schema may import without supplying them, as Confluent's registry allows. protobufjs brings
// most of google/protobuf. Only field names, numbers and types matter here.

const googleType = (body: string): string => `syntax = "proto3"; package google.type; ${body}`;

/** A message whose fields are numbered from 1, each given as `type name`. */
function message(name: string, fields: string): string {
  const numbered = fields.split(", ").map((field, index) => `${field} = ${index + 1};`);
  return `message ${name} { ${numbered.join(" ")} }`;
}

function enumeration(name: string, values: string): string {
  const numbered = values.split(" ").map((value, index) => `${value} = ${index};`);
  return `enum ${name} { ${numbered.join(" ")} }`;
}

const TIMESTAMP = "google.protobuf.Timestamp";

export const BUILT_IN_FILES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "confluent/type/decimal.proto": `syntax = "proto3"; package confluent.type;
      ${message("Decimal", "bytes value, uint32 precision, int32 scale")}`,
    "google/type/calendar_period.proto": googleType(
      enumeration("CalendarPeriod", "CALENDAR_PERIOD_UNSPECIFIED DAY WEEK FORTNIGHT MONTH QUARTER HALF YEAR"),
    ),
    "google/type/color.proto": googleType(`import "google/protobuf/wrappers.proto";
      ${message("Color", "float red, float green, float blue, google.protobuf.FloatValue alpha")}`),
    "google/type/date.proto": googleType(message("Date", "int32 year, int32 month, int32 day")),
    "google/type/datetime.proto": googleType(`import "google/protobuf/duration.proto";
      message DateTime {
        int32 year = 1; int32 month = 2; int32 day = 3;
        int32 hours = 4; int32 minutes = 5; int32 seconds = 6; int32 nanos = 7;
        oneof time_offset { google.protobuf.Duration utc_offset = 8; TimeZone time_zone = 9; }
      }
      ${message("TimeZone", "string id, string version")}`),
    "google/type/dayofweek.proto": googleType(
      enumeration(
        "DayOfWeek",
        "DAY_OF_WEEK_UNSPECIFIED MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY",
      ),
    ),
    "google/type/decimal.proto": googleType(message("Decimal", "string value")),
    "google/type/expr.proto": googleType(
      message("Expr", "string expression, string title, string description, string location"),
    ),
    "google/type/fraction.proto": googleType(message("Fraction", "int64 numerator, int64 denominator")),
    "google/type/interval.proto": googleType(`import "google/protobuf/timestamp.proto";
      ${message("Interval", `${TIMESTAMP} start_time, ${TIMESTAMP} end_time`)}`),
    "google/type/latlng.proto": googleType(message("LatLng", "double latitude, double longitude")),
    "google/type/money.proto": googleType(message("Money", "string currency_code, int64 units, int32 nanos")),
    "google/type/month.proto": googleType(
      enumeration(
        "Month",
        "MONTH_UNSPECIFIED JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER",
      ),
    ),
    "google/type/phone_number.proto": googleType(`message PhoneNumber {
        ${message("ShortCode", "string region_code, string number")}
        oneof kind { string e164_number = 1; ShortCode short_code = 2; }
        string extension = 3;
      }`),
    "google/type/postal_address.proto": googleType(
      message(
        "PostalAddress",
        "int32 revision, string region_code, string language_code, string postal_code, string sorting_code, " +
          "string administrative_area, string locality, string sublocality, repeated string address_lines, " +
          "repeated string recipients, string organization",
      ),
    ),
    "google/type/quaternion.proto": googleType(
      message("Quaternion", "double x, double y, double z, double w"),
    ),
    "google/type/timeofday.proto": googleType(
      message("TimeOfDay", "int32 hours, int32 minutes, int32 seconds, int32 nanos"),
    ),
  }),
);

/** Those of google/protobuf and confluent that are not listed above define only options. */
export const isBuiltIn = (name: string): boolean =>
  BUILT_IN_FILES.has(name) || /^(google\/protobuf\/|confluent\/meta\.proto$)/.test(name);
