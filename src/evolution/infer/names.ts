// What a field's name says of its values. The words are English, in any of the usual spellings of a key.

/** `billingZIPCode2` is `billing zip code`. */
const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1$3 $2$4")
    .toLowerCase()
    .replace(/\P{L}+/gu, " ")
    .trim();

const oneOf = (words: string): string =>
  `(?:${words
    .trim()
    .split(/\s*,\s*/)
    .join("|")
    .replaceAll(" ", " ?")})`;
const anywhere = (words: string): RegExp => new RegExp(`(?:^| )${oneOf(words)}(?:e?s)?(?: |$)`);
const atTheEnd = (words: string): RegExp => new RegExp(`(?:^| )${oneOf(words)}(?:e?s)?$`);

const PEOPLE = `user, customer, client, person, people, member, employee, patient, student, author, committer,
  owner, assignee, reviewer, reporter, sender, recipient, buyer, seller, payer, payee, guest, passenger, driver,
  contact, holder, manager, player, subscriber, pusher, actor, beneficiary, approver, creator, requester,
  submitter, supervisor, doctor, physician, nurse, teacher, cashier, clerk, technician, sales person, sales rep,
  applicant`;

const PERSONAL =
  anywhere(`e mail, mail address, phone, phone number, telephone, tel, mobile number, msisdn, fax,
  (?:first|last|full|given|family|middle|maiden|sur|fore|nick|display|screen|real|legal) name, ${oneOf(PEOPLE)} name,
  address, addr, street, zip, zip code, post code, postal code, ip, ip address, ipv, latitude, longitude, lat, lng, lon,
  dob, birth, birth day, birth date, ssn, social security, passport, (?:national|tax) (?:id|number),
  (?:driver|driving)(?: s|s)? licen[cs]e, licen[cs]e plate, iban, (?:card|cc|account|routing) (?:number|no|num),
  credit card, pan, cvv, cvc, imei, password, passwd, secret, api key, gender, sex, ethnicity, religion, nationality,
  salary, diagnosis`);
const PERSONAL_AT_THE_END = atTheEnd("login, mail, mobile, token, age, race");
/** As in `email_verified`, which is about an address and holds none. */
const ABOUT = atTheEnd(
  "count, type, kind, status, verified, enabled, format, url, at, length, last login, max age",
);
const PERSON = new RegExp(`${atTheEnd(PEOPLE).source}|(?:ed|sent|paid|sold|made|written) by$|assigned to$`);
const BY_PERSON = new RegExp(`(?:^| )(?:by|per) ${oneOf(`${PEOPLE}, name, e mail, login`)}(?: name| id)?$`);
const MANY_PEOPLE = new RegExp(`(?:^| )(?:${oneOf(PEOPLE)}s|people)$`);
const CATEGORY =
  atTheEnd(`status, state, type, kind, category, level, severity, priority, mode, action, event, role,
  tier, plan, channel, method, currency, unit, stage, result, outcome, size, colou?r`);
const OPEN_ENDED =
  atTheEnd(`id, uuid, key, name, title, label, tag, description, comment, message, text, note, ref, sku,
  slug, hash, sha, path, host, version, branch, city, country, agent, operator, editor, admin, handle, nick, account, who,
  from, to`);
const MEASURE =
  atTheEnd(`amount, price, cost, total, subtotal, balance, fee, tax, discount, refund, rate, ratio, percent,
  percentage, score, weight, temperature, latitude, longitude, lat, lng, lon`);

export function namesPersonalData(name: string): boolean {
  const words = wordsOf(name);
  return (PERSONAL.test(words) || PERSONAL_AT_THE_END.test(words)) && !ABOUT.test(words);
}

/** As `customer` or `created_by`. */
export const namesAPerson = (name: string): boolean => PERSON.test(wordsOf(name));
/** As `scores_by_user`. */
export const namesAMapOfPeople = (name: string): boolean => BY_PERSON.test(wordsOf(name));
/** As `members`, whose keys may be their user names. */
export const namesPeople = (name: string): boolean => MANY_PEOPLE.test(wordsOf(name));
export const namesAName = (name: string): boolean => /^names?$/.test(wordsOf(name));
export const namesACategory = (name: string): boolean => CATEGORY.test(wordsOf(name));
/** However few values the samples have, more will come. */
export const namesAnOpenSet = (name: string): boolean => OPEN_ENDED.test(wordsOf(name));
/** It may have a fraction, although no sample has. */
export const namesAMeasure = (name: string): boolean => MEASURE.test(wordsOf(name));
