//! The names that typy 0.8 and pydantic 2.14 have.

use manifest_core::words::{list, nearest, quote};

use super::origin::has_word;

/// Each module of typy, with what it defines and then with what it only imports.
const TYPY: [(&str, &str, &str); 9] = [
    (
        "typy",
        "builder cli content encodable functions markup package templates typst_encoder verify",
        "PackageNotFoundError version",
    ),
    (
        "typy.builder",
        "DocumentBuilder",
        "BytesIO Path Template TemporaryDirectory Type TypstEncoder re shutil typst",
    ),
    ("typy.content", "Content", "Encodable TypstEncoder"),
    ("typy.encodable", "Encodable", "ABC abstractmethod"),
    (
        "typy.functions",
        "Badge Block Callout Columns Datetime Figure Function Grid Image Lorem Table",
        "Content Encodable Markup Path Raw TypstEncoder datetime",
    ),
    ("typy.markup", "Heading Markdown Markup Raw Text", "ABC Encodable abstractmethod"),
    (
        "typy.templates",
        "AcademicAuthor AcademicTemplate BasicTemplate CVCertification CVContact CVEducation \
         CVExperience CVLanguage CVTemplate InvoiceItem InvoiceTemplate LetterTemplate \
         PresentationTemplate ReportTemplate Slide Template",
        "BaseModel ClassVar ConfigDict Content Optional Path TYPE_CHECKING annotations",
    ),
    (
        "typy.typst_encoder",
        "TypstEncoder",
        "BaseModel Dict Encodable List Path TYPE_CHECKING dataclasses date datetime",
    ),
    (
        "typy.verify",
        "FontPolicyConfig PageCountConfig PlaceholderConfig SEVERITY_ERROR SEVERITY_WARNING \
         VerificationConfig VerificationDiagnostic VerificationResult check_font_policy \
         check_overflow check_page_count check_placeholders verify_pdf",
        "BaseModel Field Optional Path annotations dataclass field re",
    ),
];

/// What `pydantic` has, but for the names that start with `Pydantic` or end in `Dsn`.
const PYDANTIC: &str = "AfterValidator AliasChoices AliasGenerator AliasPath AllowInfNan AnyHttpUrl AnyUrl \
    AnyWebsocketUrl AwareDatetime Base64Bytes Base64Encoder Base64Str Base64UrlBytes \
    Base64UrlStr BaseConfig BaseModel BeforeValidator ByteSize ConfigDict DirectoryPath \
    Discriminator EmailStr EncodedBytes EncodedStr EncoderProtocol Extra FailFast Field \
    FieldSerializationInfo FilePath FileUrl FiniteFloat FtpUrl FutureDate FutureDatetime \
    GetCoreSchemaHandler GetJsonSchemaHandler GetPydanticSchema HttpUrl IPvAnyAddress \
    IPvAnyInterface IPvAnyNetwork ImportString InstanceOf Json JsonValue MISSING \
    ModelWrapValidatorHandler NaiveDatetime NameEmail NegativeFloat NegativeInt NewPath \
    NonNegativeFloat NonNegativeInt NonPositiveFloat NonPositiveInt OnErrorOmit PastDate \
    PastDatetime PaymentCardNumber PlainSerializer PlainValidator PositiveFloat PositiveInt \
    PrivateAttr PyObject RootModel Secret SecretBytes SecretStr SerializationInfo \
    SerializeAsAny SerializerFunctionWrapHandler SkipValidation SocketPath Strict StrictBool \
    StrictBytes StrictFloat StrictInt StrictStr StringConstraints Tag TypeAdapter UUID1 \
    UUID3 UUID4 UUID5 UUID6 UUID7 UUID8 UrlConstraints VERSION ValidateAs ValidationError \
    ValidationInfo ValidatorFunctionWrapHandler WebsocketUrl WithJsonSchema WrapSerializer \
    WrapValidator alias_generators aliases annotated_handlers class_validators color \
    computed_field conbytes condate condecimal config confloat confrozenset conint conlist \
    conset constr create_model dataclasses datetime_parse decorator deprecated env_settings \
    error_wrappers errors experimental field_serializer field_validator fields \
    functional_serializers functional_validators generics json json_schema main \
    model_serializer model_validator mypy networks parse parse_obj_as plugin root_model \
    root_validator schema schema_json_of schema_of tools type_adapter types typing utils v1 \
    validate_arguments validate_call validate_call_decorator validate_email validator \
    validators version warnings with_config";

/// These are there, but fail in a model without the library `email-validator`.
pub(super) fn needs_email_validator(name: &str) -> bool {
    matches!(name, "EmailStr" | "NameEmail" | "validate_email")
}

/// Why a name cannot be used.
pub(super) struct Lack {
    pub(super) message: String,
    pub(super) hint: String,
}

/// Judges the path of a module, as far as it is typy's.
pub(super) fn of_module(path: &str) -> Option<Lack> {
    let own = path.strip_prefix("typy.")?;
    let (_, modules, _) = TYPY[0];
    if has_word(modules, own) || own.starts_with('_') {
        return None;
    }
    let hint = match nearest(own, modules.split(' ')) {
        Some(meant) => format!("write `typy.{meant}`"),
        None => {
            "import from `typy.templates`, `typy.content`, `typy.markup` or `typy.functions`".into()
        }
    };
    Some(Lack { message: format!("there is no module {}", quote(path)), hint })
}

/// Judges `name` in `module`, if that is typy's or pydantic's.
pub(super) fn of_name(module: &str, name: &str) -> Option<Lack> {
    if matches!(module, "pydantic" | "pydantic.networks") && needs_email_validator(name) {
        let message = format!("`{name}` needs `email-validator`, which is not installed with typy");
        return Some(Lack { message, hint: "use `str`".to_owned() });
    }
    let hint = match module {
        _ if name == "*" || name.starts_with('_') => return None,
        "pydantic" => instead_in_pydantic(name)?,
        _ => instead_in_typy(module, name)?,
    };
    Some(Lack { message: format!("the module `{module}` has no {}", quote(name)), hint })
}

/// What to write instead, if pydantic lacks `name`.
fn instead_in_pydantic(name: &str) -> Option<String> {
    if has_word(PYDANTIC, name) || name.starts_with("Pydantic") || name.ends_with("Dsn") {
        return None;
    }
    Some(match nearest(name, PYDANTIC.split(' ')) {
        _ if name == "BaseSettings" => {
            "it moved to `pydantic-settings`, which typy lacks: use `BaseModel`".to_owned()
        }
        Some(meant) => format!("write `{meant}`"),
        None => "use a name of pydantic 2, which is the version that typy needs".to_owned(),
    })
}

/// What to write instead, if `module` is typy's and lacks `name`.
fn instead_in_typy(module: &str, name: &str) -> Option<String> {
    let (_, defined, imported) = TYPY.iter().find(|(known, ..)| *known == module)?;
    if has_word(defined, name) || has_word(imported, name) {
        return None;
    }
    let home = TYPY.iter().find(|(_, defined, _)| has_word(defined, name));
    Some(match (home, nearest(name, defined.split(' '))) {
        (Some((home, ..)), _) => format!("import it from `{home}`"),
        (None, Some(meant)) => format!("write `{meant}`"),
        (None, None) => format!("it has {}", list(defined.split(' '), "and")),
    })
}
