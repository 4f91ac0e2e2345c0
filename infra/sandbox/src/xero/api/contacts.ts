import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Contact } from '../books/model.ts';
import { type Call, save } from './call.ts';
import { refuse } from './errors.ts';
import { checkLength, guid, text } from './input.ts';

const parts = z.array(z.looseObject({})).optional();

export const contactSchema = z.object({
  ContactID: guid,
  ContactNumber: text,
  Name: text,
  ContactStatus: z.enum(['ACTIVE', 'ARCHIVED']).optional(),
  AccountNumber: text,
  CompanyNumber: text,
  FirstName: text,
  LastName: text,
  EmailAddress: text,
  TaxNumber: text,
  DefaultCurrency: text,
  Addresses: parts,
  Phones: parts,
  ContactPersons: parts,
});
type ContactInput = z.infer<typeof contactSchema>;

const LIMITS = { Name: 255, ContactNumber: 50, AccountNumber: 50, TaxNumber: 50, EmailAddress: 255 } as const;
const tidy = (name: string | undefined) => name?.trim().replace(/\s+/g, ' ');

function activeNamed({ tenant }: Call, name: string | undefined): Contact[] {
  return tenant.contacts.find('Name', tidy(name)).filter(({ status }) => status === 'ACTIVE');
}

function match(call: Call, { ContactID, ContactNumber, Name }: ContactInput): Contact | undefined {
  const { contacts } = call.tenant;
  if (ContactID)
    return contacts.get(ContactID) ?? refuse(`No contact with the ContactID ${ContactID} was found.`);
  return contacts.find('ContactNumber', ContactNumber)[0] ?? activeNamed(call, Name)[0];
}

/** The contact as it would be after the input, not yet saved. */
function checked(call: Call, input: ContactInput, existing?: Contact): Contact {
  const { ContactID: _, ContactNumber, Name, ContactStatus, ...details } = input;
  for (const [field, limit] of Object.entries(LIMITS))
    checkLength(field, input[field as keyof typeof LIMITS], limit);
  const contact: Contact = {
    ...(existing ?? { id: randomUUID(), updatedAt: call.now, isCustomer: false }),
    name: tidy(Name ?? existing?.name) || refuse('The contact name must be specified.'),
    number: ContactNumber ?? existing?.number,
    status: ContactStatus ?? existing?.status ?? 'ACTIVE',
    details: { ...existing?.details, ...details },
  };
  if (/[<>]/.test(contact.name)) refuse('The contact name cannot contain angle brackets.');
  if (details.EmailAddress && !/^[^@\s]+@[^@\s]+\.[^@\s]+$/.test(details.EmailAddress)) {
    refuse('Email address must be valid.');
  }
  const isOther = ({ id }: Contact) => id !== contact.id;
  const mustBeUnique = call.switches.unique_contact_names && contact.status === 'ACTIVE';
  if (mustBeUnique && activeNamed(call, contact.name).some(isOther)) {
    refuse(
      `The contact name ${contact.name} is already assigned to another contact. ` +
        'The contact name must be unique across all active contacts.',
    );
  }
  if (call.tenant.contacts.find('ContactNumber', contact.number).some(isOther)) {
    refuse(`The contact number ${contact.number} is already assigned to another contact.`);
  }
  return contact;
}

export function saveContact(call: Call, input: ContactInput, addressed?: Contact): Contact {
  const existing = addressed ?? (call.method === 'POST' ? match(call, input) : undefined);
  return save(call, call.tenant.contacts, Object.assign(existing ?? {}, checked(call, input, existing)));
}

/** The contact that a document names. An unknown name makes a new one, which `keepContact` then saves. */
export function contactFor(call: Call, input: ContactInput | undefined, current?: Contact): Contact {
  if (!input) return current ?? refuse('A Contact must be specified for this type of transaction');
  const contact = match(call, input) ?? checked(call, input);
  if (contact.status === 'ARCHIVED' && contact !== current) {
    refuse('The specified contact details matched an archived contact. Archived contacts cannot be used.');
  }
  return contact;
}

export function keepContact(call: Call, contact: Contact): void {
  if (!call.tenant.contacts.get(contact.id)) save(call, call.tenant.contacts, contact);
}
